"""Runs each default solver and the reader at a usual size and at ten times that.

Usage: python bench/python/growth.py [WORD]...   (only the jobs whose name has one of the words)
"""

import atexit
import contextlib
import math
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import header, probe, row

import cyclekit as ck
from cyclekit import generators

LIMIT_SECONDS = 300


def random_arcs(m: int) -> ck.DiGraph:
    return generators.random_digraph(m // 5)


def with_times(m: int) -> ck.DiGraph:
    graph = random_arcs(m)
    times = np.random.default_rng(0).integers(1, 30, size=m)
    return ck.DiGraph(graph.sources, graph.targets, graph.weights, times)


def barely_positive(m: int) -> ck.DiGraph:
    """The hard case for a negative cycle: there is none, but only just."""
    graph = random_arcs(m)
    least = math.floor(ck.min_mean_cycle(graph).exact)
    return ck.DiGraph(graph.sources, graph.targets, graph.weights - least)


def shaped(successor: Callable[[Any, int], Any], m: int, shuffle: bool = False) -> ck.DiGraph:
    """One arc out of each vertex."""
    rng = np.random.default_rng(0)
    name = rng.permutation(m) if shuffle else np.arange(m)
    return ck.DiGraph(name, name[successor(np.arange(m), m)], rng.integers(-1000, 1000, size=m))


ring = partial(shaped, lambda v, n: (v + 1) % n)
path = partial(shaped, lambda v, n: np.minimum(v + 1, n - 1))
pairs = partial(shaped, lambda v, n: v ^ 1)


def grid(m: int) -> ck.Graph:
    return generators.grid(round(math.sqrt(m / 2)))


def csv_file(m: int) -> Path:
    stack = contextlib.ExitStack()
    atexit.register(stack.close)
    file = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "graph.csv"
    ck.write(random_arcs(m), file)
    return file


# The solver, its input for a number of edges, and the usual number.
JOBS: dict[str, tuple[Callable[[Any], Any], Callable[[int], Any], int]] = {
    "`min_mean_cycle`, random": (ck.min_mean_cycle, random_arcs, 500_000),
    "`min_mean_cycle`, a path into a loop": (ck.min_mean_cycle, path, 10**6),
    "`min_mean_cycle`, a ring": (ck.min_mean_cycle, ring, 10**6),
    "`min_mean_cycle`, a shuffled ring": (ck.min_mean_cycle, partial(ring, shuffle=True), 10**6),
    "`min_mean_cycle`, two-vertex components": (ck.min_mean_cycle, pairs, 200_000),
    "`cycle_means`, two-vertex components": (ck.cycle_means, pairs, 200_000),
    "`max_ratio_cycle`, random": (ck.max_ratio_cycle, with_times, 500_000),
    "`negative_cycle`, random, none": (ck.negative_cycle, barely_positive, 500_000),
    "`shortest_cycle`, random": (ck.shortest_cycle, random_arcs, 500_000),
    "`best_cycles`, k = 100, random": (partial(ck.best_cycles, k=100), random_arcs, 100_000),
    "`relevant_cycles`, grid": (ck.relevant_cycles, grid, 200_000),
    "`min_cycle_basis`, grid": (ck.min_cycle_basis, grid, 200_000),
    "`feedback_arc_set`, random": (ck.feedback_arc_set, random_arcs, 500_000),
    "`feedback_vertex_set`, random": (ck.feedback_vertex_set, random_arcs, 100_000),
    "`minmax_feedback_arc_set`, random": (ck.minmax_feedback_arc_set, random_arcs, 10**6),
    "`read`, integer CSV": (ck.read, csv_file, 500_000),
}


def prepare(name: str, edges: int) -> Callable[[], Any]:
    solve, make, _ = JOBS[name]
    return partial(solve, make(edges))


def main(words: list[str]) -> None:
    header("Job", "Edges", "Seconds", "At 10×", "Growth", "Peak MB", "At 10×", "Ctrl-C at 10×, s")
    for name, (_, _, edges) in JOBS.items():
        if words and not any(word in name for word in words):
            continue
        usual, large = (
            probe(partial(prepare, name, k * edges), LIMIT_SECONDS, repeat=False) for k in (1, 10)
        )
        growth = f"{large.seconds / usual.seconds:.0f}×"
        megabytes = (round(run.extra_bytes / 1e6) for run in (usual, large))
        row(name, edges, usual, large, growth, *megabytes, f"{large.longest_poll_gap:.2f}")


if __name__ == "__main__":
    main(sys.argv[1:])

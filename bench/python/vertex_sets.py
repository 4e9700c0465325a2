"""Feedback vertex sets, beside the best known sizes and igraph's exact method.

    python bench/python/vertex_sets.py known [--method greedy] [--time-limit 10] [NAME ...]
    python bench/python/vertex_sets.py exact [--time-limit 60] [--peer-limit 10] [NAME ...]
    python bench/python/vertex_sets.py large

`known` runs on all the reference graphs, and `exact` on those of PACE 2022's exact track. `large`
runs on generated graphs, directed and undirected. Every answer is verified.
"""

import argparse
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import igraph
import numpy as np
from harness import DATA, expected, header, probe, require, row, timed

import cyclekit as ck


def instances(names: list[str]) -> Iterator[tuple[str, ck.DiGraph, dict[str, Any]]]:
    for file, facts in expected("vertex_sets").items():
        if not names or any(file.startswith(name) for name in names):
            graph = ck.read(DATA / "vertex_sets" / file)
            assert isinstance(graph, ck.DiGraph)
            yield file.removesuffix(".graph.gz"), graph, facts


def solve(graph: ck.DiGraph, facts: dict[str, Any], **options: Any) -> tuple[Any, float]:
    repeats = 3 if options["time_limit"] is None else 1
    cut, seconds = timed(partial(ck.feedback_vertex_set, graph, **options), repeats)
    ck.verify(graph, cut)
    require(cut.lower <= facts["best_known"], "the bound exceeds a known solution")
    require(cut.weight >= facts["best_known"] or not facts["proven_optimal"], "below the optimum")
    return cut, seconds


def bench_known(arguments: argparse.Namespace) -> None:
    header("Graph", "Arcs", "Best known", "Cut", "Above", "Lower", "Seconds")
    ratios = []
    for name, graph, facts in instances(arguments.names):
        cut, seconds = solve(graph, facts, method=arguments.method, time_limit=arguments.time_limit)
        best = facts["best_known"]
        ratios.append(cut.weight / best)
        row(name, graph.num_edges, best, cut.weight, f"{ratios[-1] - 1:.2%}", cut.lower, seconds)
    mean = statistics.geometric_mean(ratios)
    print(
        f"\nAbove the best known: {mean - 1:.2%} in geometric mean, {max(ratios) - 1:.2%} at most"
    )


def prepare_igraph(graph: ck.DiGraph) -> Callable[[], list[int]]:
    ends = np.column_stack([graph.sources, graph.targets])
    call: Callable[[], list[int]] = igraph.Graph(graph.num_vertices, ends, True).feedback_vertex_set
    return call


def bench_exact(arguments: argparse.Namespace) -> None:
    header("Graph", "Cut", "Lower", "Certified", "Seconds", "igraph's")
    proven = finished = 0
    for name, graph, facts in instances(arguments.names or ["e_"]):
        cut, seconds = solve(graph, facts, method="exact", time_limit=arguments.time_limit or 60)
        peer = probe(
            partial(prepare_igraph, graph),
            arguments.peer_limit,
            answer=len,
            repeat=False,
            is_peer=True,
        )
        require(not peer.finished or cut.lower <= peer.answer <= cut.weight, "igraph disagrees")
        proven, finished = proven + cut.optimal, finished + peer.finished
        row(name, cut.weight, cut.lower, cut.certified_lower, seconds, peer)
    print(f"\nProven optimal: {proven}; by igraph: {finished}")


def large_graphs() -> Iterator[tuple[str, ck.DiGraph | ck.Graph]]:
    n, side = 100_000, 300
    ends = np.random.default_rng(0).integers(n, size=(2, 3 * n))
    cells = np.arange(side**2).reshape(side, side)
    torus = np.tile(cells.ravel(), 2), np.append(np.roll(cells, 1, 0), np.roll(cells, 1, 1))
    for kind, direction in ((ck.DiGraph, "directed"), (ck.Graph, "undirected")):
        yield f"random, {direction}", kind(*ends)
        yield f"torus, {direction}", kind(*torus)


def bench_large(arguments: argparse.Namespace) -> None:
    header("Graph", "Edges", "Method", "Cut", "Lower", "Seconds", "Seconds to verify")
    for name, graph in large_graphs():
        for method in ("greedy", "auto"):
            cut, seconds = timed(partial(ck.feedback_vertex_set, graph, method))
            checking = timed(partial(ck.verify, graph, cut, strict=True))[1]
            row(name, graph.num_edges, method, cut.weight, cut.lower, seconds, checking)


def main() -> None:
    jobs = {"known": bench_known, "exact": bench_exact, "large": bench_large}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("job", choices=jobs)
    parser.add_argument("names", nargs="*", help="how the names of the graphs to run start")
    parser.add_argument("--method", choices=["auto", "greedy"], default="auto")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--peer-limit", type=float, default=10)
    arguments = parser.parse_intermixed_args()
    jobs[arguments.job](arguments)


if __name__ == "__main__":
    main()

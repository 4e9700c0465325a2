"""Feedback arc sets of the reference graphs, beside igraph and the best known weights.

    python bench/python/feedback.py auto [--time-limit 10] [NAME ...]
    python bench/python/feedback.py greedy
    python bench/python/feedback.py exact

The graphs and their expected.json are read from --data. Every answer is checked.
"""

import argparse
import gzip
import json
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import igraph
import numpy as np

import cyclekit as ck

T = TypeVar("T")

DATA = Path(__file__).resolve().parents[3] / "shared" / "data" / "feedback"


class Instance(NamedTuple):
    name: str
    graph: ck.DiGraph
    facts: dict[str, Any]


def instances(folder: Path, names: list[str]) -> Iterator[Instance]:
    for file, facts in json.loads((folder / "expected.json").read_text()).items():
        name = file.removesuffix(".csv.gz")
        if not names or any(part in name for part in names):
            with gzip.open(folder / file) as text:
                columns = np.loadtxt(text, np.int64, delimiter=",", skiprows=1).T
            yield Instance(name, ck.DiGraph(*columns), facts)


def timed(call: Callable[[], T], repeats: int) -> tuple[T, float]:
    """The last result, and the median of the seconds."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
    return result, statistics.median(seconds)


def run_igraph(graph: ck.DiGraph, method: str, repeats: int) -> tuple[int, float]:
    """The weight and the seconds. Its heuristic mishandles loops, so they are cut beforehand."""
    is_loop = graph.sources == graph.targets
    weights = graph.weights[~is_loop]
    ends = np.column_stack([graph.sources, graph.targets])[~is_loop]
    peer = igraph.Graph(graph.num_vertices, ends, directed=True)
    given = weights.tolist() if np.any(weights != 1) else None
    cut, seconds = timed(partial(peer.feedback_arc_set, given, method), repeats)
    peer.delete_edges(cut)
    assert peer.is_dag()
    return int(weights[cut].sum() + graph.weights[is_loop].sum()), seconds


def run_ours(graph: ck.DiGraph, repeats: int, **options: Any) -> tuple[ck.FeedbackArcSet, float]:
    result, seconds = timed(partial(ck.feedback_arc_set, graph, **options), repeats)
    ck.verify(graph, result)
    return result, seconds


def show(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def bench_auto(graphs: Iterator[Instance], time_limit: float | None, repeats: int) -> None:
    show("graph", "arcs", "best known", "weight", "above", "lower", "seconds")
    ratios = []
    for name, graph, facts in graphs:
        result, seconds = run_ours(graph, repeats, time_limit=time_limit)
        best = facts["best_known"]
        assert result.lower <= best
        assert result.weight >= best or not facts["proven_optimal"]
        ratios.append(result.weight / best)
        above = f"{ratios[-1] - 1:+.2%}"
        show(name, graph.num_edges, best, result.weight, above, result.lower, f"{seconds:.3f}")
    mean = statistics.geometric_mean(ratios)
    print(
        f"above the best known: {mean - 1:+.2%} in geometric mean, {max(ratios) - 1:+.2%} at most"
    )


def bench_peer(graphs: Iterator[Instance], method: str, repeats: int) -> None:
    show("graph", "weight", "igraph's", "ms", "igraph's")
    rows = []
    for name, graph, facts in graphs:
        if method == "exact" and not facts["igraph_exact_finishes"]:
            continue
        result, seconds = run_ours(graph, repeats, method=method, threads=1)
        theirs, their_seconds = run_igraph(graph, "ip" if method == "exact" else "eades", repeats)
        assert method != "exact" or (result.optimal and result.weight == theirs)
        rows.append((result.weight, theirs, seconds, their_seconds))
        show(name, result.weight, theirs, f"{1e3 * seconds:.3f}", f"{1e3 * their_seconds:.3f}")
    weight, theirs, seconds, their_seconds = np.array(rows).T
    print(
        f"weight: {statistics.geometric_mean(weight / theirs):.3f} of igraph's in geometric mean, "
        f"more on {np.sum(weight > theirs)} of {len(rows)}\n"
        f"time: {seconds.sum():.3f} s against {their_seconds.sum():.3f} s in all, "
        f"{statistics.geometric_mean(their_seconds / seconds):.2f} times as fast in geometric "
        f"mean, slower on {np.sum(seconds > their_seconds)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("method", choices=["auto", "greedy", "exact"])
    parser.add_argument("names", nargs="*", help="parts of the names of the graphs to run")
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--repeats", type=int, help="default: 3, or 1 with a time limit")
    arguments = parser.parse_intermixed_args()
    graphs = instances(arguments.data, arguments.names)
    repeats = arguments.repeats or (3 if arguments.time_limit is None else 1)
    if arguments.method == "auto":
        bench_auto(graphs, arguments.time_limit, repeats)
    else:
        bench_peer(graphs, arguments.method, repeats)


if __name__ == "__main__":
    main()

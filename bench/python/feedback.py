"""Feedback arc sets of the reference graphs, beside igraph and the best known weights.

    python bench/python/feedback.py auto [--folder orders] [--time-limit 10] [NAME ...]
    python bench/python/feedback.py greedy
    python bench/python/feedback.py exact

A wrong answer ends the run with a failing status.
"""

import argparse
import gzip
import os
import statistics
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import igraph
import numpy as np
from harness import DATA, expected, header, require, row, timed

import cyclekit as ck


class Instance(NamedTuple):
    name: str
    graph: ck.DiGraph
    facts: dict[str, Any]


def instances(folder: str, names: list[str]) -> Iterator[Instance]:
    for file, facts in expected(folder).items():
        name = file.removesuffix(".csv.gz")
        if not names or any(part in name for part in names):
            with gzip.open(DATA / folder / file) as text:
                columns = np.loadtxt(text, np.int64, delimiter=",", skiprows=1).T
            yield Instance(name, ck.DiGraph(*columns), facts)


def run_igraph(graph: ck.DiGraph, method: str, repeats: int) -> tuple[int, float]:
    """Returns the weight and the seconds. Its heuristic mishandles loops, so they are cut first."""
    is_loop = graph.sources == graph.targets
    weights = graph.weights[~is_loop]
    ends = np.column_stack([graph.sources, graph.targets])[~is_loop]
    peer = igraph.Graph(graph.num_vertices, ends, directed=True)
    given = weights.tolist() if np.any(weights != 1) else None
    cut, seconds = timed(partial(peer.feedback_arc_set, given, method), repeats)
    peer.delete_edges(cut)
    require(peer.is_dag(), "igraph left a cycle")
    return int(weights[cut].sum() + graph.weights[is_loop].sum()), seconds


def run_ours(instance: Instance, repeats: int, **options: Any) -> tuple[ck.FeedbackArcSet, float]:
    name, graph, facts = instance
    result, seconds = timed(partial(ck.feedback_arc_set, graph, **options), repeats)
    ck.verify(graph, result, strict=result.bound_kind == "certified")
    best = facts["best_known"]
    require(result.lower <= best, f"{name}: the bound is above a known cut")
    require(result.weight >= best or not facts["proven_optimal"], f"{name}: below the optimum")
    return result, seconds


def bench_auto(graphs: Iterator[Instance], time_limit: float | None, repeats: int) -> None:
    header("graph", "arcs", "best known", "weight", "above", "certified", "optimal", "seconds")
    ratios, proven = [], 0
    for instance in graphs:
        name, graph, facts = instance
        result, seconds = run_ours(instance, repeats, time_limit=time_limit)
        ratios.append(result.weight / facts["best_known"])
        proven += result.optimal
        weights = facts["best_known"], result.weight, f"{ratios[-1] - 1:+.2%}"
        certified = float(result.certified_lower / result.weight)
        row(name, graph.num_edges, *weights, certified, result.optimal, seconds)
    signs = np.sign(np.array(ratios) - 1).tolist()
    print(
        f"\nBelow the best known on {signs.count(-1)}, equal on {signs.count(0)} and above on "
        f"{signs.count(1)}, by at most {max(ratios) - 1:.2%}. Proven optimal: {proven}."
    )


def bench_peer(graphs: Iterator[Instance], method: str, repeats: int) -> None:
    header("graph", "weight", "igraph's", "ms", "igraph's")
    rows = []
    for instance in graphs:
        name, graph, facts = instance
        if method == "exact" and not facts.get("igraph_exact_finishes"):
            continue
        result, seconds = run_ours(instance, repeats, method=method, threads=1)
        theirs, their_seconds = run_igraph(graph, "ip" if method == "exact" else "eades", repeats)
        if method == "exact":
            require(result.optimal and result.weight == theirs, f"{name}: the optima differ")
        rows.append((result.weight, theirs, seconds, their_seconds))
        row(name, result.weight, theirs, 1e3 * seconds, 1e3 * their_seconds)
    weights, their_weights, times, their_times = np.array(rows).T
    speedups = their_times / times
    print(
        f"\nWeight: {statistics.geometric_mean(weights / their_weights):.3f} of igraph's in "
        f"geometric mean, and more on {np.sum(weights > their_weights)} of {len(rows)}.\n"
        f"Time: {times.sum():.3f} s against {their_times.sum():.3f} s in all. That is "
        f"{statistics.geometric_mean(speedups):.2f} times as fast in geometric mean, from "
        f"{speedups.min():.2f} to {speedups.max():.0f}, and slower on {np.sum(speedups < 1)}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("method", choices=["auto", "greedy", "exact"])
    parser.add_argument("names", nargs="*", help="parts of the names of the graphs to run")
    parser.add_argument("--folder", choices=["feedback", "orders"], default="feedback")
    parser.add_argument(
        "--data", dest="folder", type=os.path.abspath, help="another folder with an expected.json"
    )
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--repeats", type=int, help="default: 3, or 1 with a time limit")
    arguments = parser.parse_intermixed_args()
    graphs = instances(arguments.folder, arguments.names)
    repeats = arguments.repeats or (3 if arguments.time_limit is None else 1)
    if arguments.method == "auto":
        bench_auto(graphs, arguments.time_limit, repeats)
    else:
        bench_peer(graphs, arguments.method, repeats)


if __name__ == "__main__":
    main()

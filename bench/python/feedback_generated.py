"""The acyclic subgraph solvers on generated graphs.

python bench/python/feedback_generated.py peeling      beside SciPy's strong components
python bench/python/feedback_generated.py spectral     beside the figures of Cvetković and Protasov
python bench/python/feedback_generated.py scale [--arcs 1000000] [--time-limit SECONDS ...]
"""

import argparse
import statistics
from collections.abc import Callable
from functools import partial

import numpy as np
from harness import header, probe, require, row, timed
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import cyclekit as ck

ARCS_PER_VERTEX = 5
# From the paper's section 6.1: for each size, the share of the arcs kept and the seconds.
PAPER_RANDOM = {
    50: (0.644, 0.36),
    250: (0.621, 8.1),
    500: (0.615, 66.42),
    1000: (0.616, 622.43),
    1500: (0.616, 2860.79),
}
# The same from its section 7, for each degree of a small world. Size and rewiring are ours.
PAPER_SMALL_WORLD = {
    5: (0.79, 76.07),
    10: (0.672, 76.98),
    25: (0.621, 126.63),
    100: (0.544, 138.15),
    250: (0.523, 119.65),
}


def bench_peeling() -> None:
    header("arcs", "peeling, ms", "SciPy's strong components, ms")
    for arcs in (10**6, 10**7):
        graph = ck.generators.random_digraph(arcs // ARCS_PER_VERTEX)
        matrix = csr_array((np.ones(arcs), (graph.sources, graph.targets)))
        result, seconds = timed(partial(ck.minmax_feedback_arc_set, graph), 3)
        _, theirs = timed(partial(connected_components, matrix, connection="strong"), 3)
        require(result.optimal, "peeling is not optimal")
        ck.verify(graph, result, strict=True)
        row(arcs, 1e3 * seconds, 1e3 * theirs)


def show_spectral(name: str, graphs: list[ck.DiGraph], paper: tuple[float, float]) -> None:
    shares, seconds = [], []
    for graph in graphs:
        solve = partial(ck.minmax_feedback_arc_set, graph, minimal=False)
        result, elapsed = timed(partial(solve, "spectral"), 1)
        ck.verify(graph, result, strict=True)
        require(result.max_cut == solve("peeling").max_cut, f"{name}: the methods disagree")
        shares.append(1 - len(result) / graph.num_edges)
        seconds.append(elapsed)
    row(name, float(np.mean(shares)), paper[0], statistics.median(seconds), paper[1])


def bench_spectral() -> None:
    header("graph", "share kept", "paper's", "seconds", "paper's")
    for n, paper in PAPER_RANDOM.items():
        graphs = [ck.generators.random_rows(n, seed=s) for s in range(20 if n <= 250 else 3)]
        show_spectral(f"random_rows({n})", graphs, paper)
    for degree, paper in PAPER_SMALL_WORLD.items():
        graphs = [ck.generators.small_world(500, degree, seed=s) for s in range(3)]
        show_spectral(f"small_world(500, {degree})", graphs, paper)


Solved = tuple[ck.DiGraph, ck.FeedbackArcSet]


def prepare_scale(arcs: int, method: str, limit: float | None) -> Callable[[], Solved]:
    graph = ck.generators.random_digraph(arcs // ARCS_PER_VERTEX)
    return lambda: (graph, ck.feedback_arc_set(graph, method, limit))


def checked_cells(solved: Solved) -> tuple[object, ...]:
    graph, cut = solved
    ck.verify(graph, cut, strict=True)
    return cut.method, float(cut.weight / 1e6), float(cut.certified_lower / cut.weight), cut.minimal


def bench_scale(arcs: int, time_limits: list[float]) -> None:
    header("asked", "limit", "seconds", "method", "weight, millions", "certified", "minimal", "MB")
    for method, limit in [("greedy", None), *(("auto", t) for t in [*time_limits, None])]:
        run = probe(partial(prepare_scale, arcs, method, limit), answer=checked_cells, repeat=False)
        row(method, limit, run.seconds, *run.answer, run.peak_bytes >> 20)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("job", choices=["peeling", "spectral", "scale"])
    parser.add_argument("--arcs", type=int, default=1_000_000)
    parser.add_argument("--time-limit", type=float, nargs="+", default=[])
    arguments = parser.parse_args()
    if arguments.job == "peeling":
        bench_peeling()
    elif arguments.job == "spectral":
        bench_spectral()
    else:
        bench_scale(arguments.arcs, arguments.time_limit)


if __name__ == "__main__":
    main()

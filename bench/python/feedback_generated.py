"""The acyclic subgraph solvers on generated graphs.

python bench/python/feedback_generated.py peeling      beside the strong components
python bench/python/feedback_generated.py spectral     beside the figures of Cvetković and Protasov
python bench/python/feedback_generated.py scale [--arcs 5000000] [--time-limit SECONDS ...]
"""

import argparse
import resource
import statistics
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import cyclekit as ck
from cyclekit import _core
from cyclekit._graph import internals
from feedback import show, timed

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
    show("arcs", "peeling, ms", "our components, ms", "ratio", "SciPy's, ms", "ratio")
    for arcs in (10**6, 10**7):
        graph = ck.generators.random_digraph(arcs // ARCS_PER_VERTEX)
        matrix = csr_array((np.ones(arcs), (graph.sources, graph.targets)))
        result, seconds = timed(partial(ck.minmax_feedback_arc_set, graph), 5)
        _, ours = timed(
            partial(_core.strong_components, internals(graph).native, _core.Run(1, None)), 5
        )
        _, theirs = timed(partial(connected_components, matrix, connection="strong"), 5)
        assert result.optimal
        ck.verify(graph, result)
        cells = [(f"{1e3 * peer:.0f}", f"{seconds / peer:.2f}") for peer in (ours, theirs)]
        show(arcs, f"{1e3 * seconds:.0f}", *cells[0], *cells[1])


def show_spectral(name: str, graphs: list[ck.DiGraph], paper: tuple[float, float]) -> None:
    shares, seconds = [], []
    for graph in graphs:
        result, elapsed = timed(partial(ck.feedback_arc_set, graph, "spectral"), 1)
        ck.verify(graph, result)
        assert result.max_cut == ck.minmax_feedback_arc_set(graph, minimal=False).max_cut
        shares.append(1 - len(result) / graph.num_edges)
        seconds.append(elapsed)
    show(name, f"{np.mean(shares):.3f}", paper[0], f"{statistics.median(seconds):.3f}", paper[1])


def bench_spectral() -> None:
    show("graph", "share kept", "paper's", "seconds", "paper's")
    for n, paper in PAPER_RANDOM.items():
        graphs = [ck.generators.random_rows(n, seed=s) for s in range(20 if n <= 250 else 3)]
        show_spectral(f"random_rows({n})", graphs, paper)
    for degree, paper in PAPER_SMALL_WORLD.items():
        graphs = [ck.generators.small_world(500, degree, seed=s) for s in range(3)]
        show_spectral(f"small_world(500, {degree})", graphs, paper)


def bench_scale(arcs: int, time_limits: list[float | None]) -> None:
    """The peak is the whole process's so far, so the answers are checked at the end."""
    graph = ck.generators.random_digraph(arcs // ARCS_PER_VERTEX)
    show("time limit", "seconds", "method", "weight", "lower", "minimal", "peak MB")
    results = []
    for limit in time_limits:
        cut, seconds = timed(partial(ck.feedback_arc_set, graph, time_limit=limit), 1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        show(limit, f"{seconds:.2f}", cut.method, cut.weight, cut.lower, cut.minimal, peak)
        results.append(cut)
    for cut in results:
        ck.verify(graph, cut)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("job", choices=["peeling", "spectral", "scale"])
    parser.add_argument("--arcs", type=int, default=5_000_000)
    parser.add_argument("--time-limit", type=float, nargs="+", default=[None])
    arguments = parser.parse_args()
    if arguments.job == "peeling":
        bench_peeling()
    elif arguments.job == "spectral":
        bench_spectral()
    else:
        bench_scale(arguments.arcs, arguments.time_limit)


if __name__ == "__main__":
    main()

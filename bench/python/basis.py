"""Benchmarks of minimum cycle bases. Each prints a Markdown table, and fails at a wrong answer.

    python bench/python/basis.py grids        power grids beside igraph and RDKit
    python bench/python/basis.py pypsa        power grids beside the heuristic of PyPSA
    python bench/python/basis.py networks     streets, pose graphs, a glass and a mesh
    python bench/python/basis.py shapes       large generated graphs, the hardest included
    python bench/python/basis.py random       the three tables of Amaldi's slides: G(n, 0.5),
    python bench/python/basis.py candidates   Euclidean graphs of 150 vertices,
    python bench/python/basis.py dense        and Euclidean graphs of 1,000

An answer is compared with the total in the reference data, with a closed formula, or with an
unrelated method. Where there is none of these, `ck.verify` checks it.
"""

import argparse
import random as python_random
import statistics
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import basis_solvers as solvers
import numpy as np
from basis_solvers import read, simple_edges, total_length, total_weight, unweighted
from harness import Probe, expected, header, probe, require, row, timed

import cyclekit as ck

Make = Callable[[], ck.Graph]

GRIDS = (
    "case2869pegase",
    "case6515rte",
    "case9241pegase",
    "case13659pegase",
    "ACTIVSg25k",
    "ACTIVSg70k",
)


def ours(make: Make, arguments: argparse.Namespace, total: Any = None) -> Probe[Any]:
    """Measures the default method, and checks it against `total` or else with `ck.verify`."""
    prepare = partial(solvers.cyclekit_basis, make, threads=arguments.threads)
    verify = total is None and not arguments.baseline
    own = probe(prepare, answer=solvers.verified_weight if verify else total_weight)
    require(total in (None, own.answer), f"the weight is {own.answer}, not {total}")
    return own


def baseline(make: Make, arguments: argparse.Namespace, own: Probe[Any]) -> Probe[Any]:
    """Measures another version of cyclekit, which must find the same weight."""
    sys.path.insert(0, arguments.baseline)  # the probe's process starts with this path
    try:
        prepare = partial(solvers.cyclekit_basis, make, threads=arguments.threads)
        other = probe(prepare, answer=total_weight)
    finally:
        del sys.path[0]
    require(other.answer == own.answer, f"the weights {own.answer} and {other.answer} differ")
    return other


def speed_up(peer: Probe[Any], seconds: float) -> str:
    return f"{'' if peer.finished else '> '}{peer.seconds / seconds:,.0f}"


def megabytes(measured: Probe[Any]) -> int:
    return round(measured.peak_bytes / 1e6)


def read_unweighted(folder: str, name: str) -> ck.Graph:
    return unweighted(read(folder, name))


def grids(arguments: argparse.Namespace) -> None:
    header(
        "Grid", "Cycles", "Unit, s", "igraph, s", "Ratio", "RDKit, s", "Ratio", "Weighted, s", "MB"
    )
    for name in arguments.only or GRIDS:
        known = expected("basis")[f"{name}.csv.gz"]
        own = ours(partial(read_unweighted, "basis", name), arguments, known["unit_total"])
        weighted = ours(partial(read, "basis", name), arguments, known["weighted_total"])
        graph = read_unweighted("basis", name)
        cells: list[object] = []
        for solver, minimum in (
            (solvers.igraph_basis, known["unit_total"]),
            (solvers.rdkit_basis, ck.min_cycle_basis(simple_edges(graph)).weight),
        ):
            prepare = partial(solver, graph)
            peer = probe(prepare, arguments.limit, answer=total_length, repeat=False, is_peer=True)
            wrong = peer.finished and peer.answer != minimum
            cells += [f"{peer}{', not minimum' * wrong}", speed_up(peer, own.seconds)]
        row(name, known["dimension"], own, *cells, weighted, megabytes(weighted))


def pypsa(arguments: argparse.Namespace) -> None:
    import networkx as nx
    from pypsa.network.power_flow import bfs_refined_cycle_basis

    def minimum_basis(graph: Any) -> list[Any]:
        basis = ck.min_cycle_basis(graph, weight=None, threads=arguments.threads)
        return [cycle.vertices for cycle in basis]

    header("Grid", "Seconds", "PyPSA, s", "Ratio", "Entries", "PyPSA's entries")
    for name in arguments.only or GRIDS[:3]:
        graph = nx.Graph(simple_edges(read("basis", name)))
        cycles, own = timed(partial(minimum_basis, graph))
        ck.verify(graph, cycles)
        others, peer = timed(partial(bfs_refined_cycle_basis, graph))
        row(name, own, peer, peer / own, total_length(cycles), total_length(others))


def compare(graphs: dict[str, tuple[Make, Any]], arguments: argparse.Namespace) -> None:
    """Prints a row for each graph, which comes with its total weight if that is known."""
    header("Graph", "Edges", "Seconds", "MB", *["Baseline, s", "Ratio"] * bool(arguments.baseline))
    ratios = []
    for name in arguments.only or graphs:
        make, total = graphs[name]
        own = ours(make, arguments, total)
        cells: list[object] = []
        if arguments.baseline:
            other = baseline(make, arguments, own)
            ratios.append(other.seconds / own.seconds)
            cells = [other, ratios[-1]]
        row(name, make().num_edges, own, megabytes(own), *cells)
    if ratios:
        print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}")


def networks(arguments: argparse.Namespace) -> None:
    totals = {name.removesuffix(".csv.gz"): e["weight"] for name, e in expected("networks").items()}
    graphs = {name: partial(read, "networks", name) for name in totals}
    compare({name: (graphs[name], Fraction(totals[name])) for name in totals}, arguments)


def from_igraph(family: str, *parameters: int) -> ck.Graph:
    import igraph

    python_random.seed(0)  # igraph draws from this generator
    return ck.Graph(*np.array(getattr(igraph.Graph, family)(*parameters).get_edgelist()).T)


def cubic_torus(side: int) -> ck.Graph:
    vertices = np.arange(side**3).reshape(side, side, side)
    targets = np.stack([np.roll(vertices, 1, axis).ravel() for axis in range(3)], axis=1)
    return ck.Graph(np.repeat(vertices, 3), targets.ravel())


def shapes(arguments: argparse.Namespace) -> None:
    make = ck.generators
    graphs: dict[str, tuple[Make, Any]] = {}
    for side in (500, 1000):
        graphs[f"grid {side}²"] = partial(make.grid, side), 4 * (side - 1) ** 2
        graphs[f"grid {side}², weighted"] = partial(make.grid, side, weighted=True), None
    graphs |= {
        "torus 300²": (partial(make.torus, 300), 4 * (300**2 - 1) + 2 * 300),
        "torus 300², weighted": (partial(make.torus, 300, weighted=True), None),
        "torus 40³": (partial(cubic_torus, 40), 4 * (2 * 40**3 - 2) + 3 * 40),
        "hypercube 13": (partial(make.hypercube, 13), 4 * (11 * 2**12 + 1)),
        "hypercube 13, weighted": (partial(make.hypercube, 13, weighted=True), None),
        "random 10,000, weighted": (partial(make.random_graph, 10_000, 4e-4), None),
        "3-regular 100,000": (partial(from_igraph, "K_Regular", 100_000, 3), None),
        "scale-free 100,000": (partial(from_igraph, "Barabasi", 100_000, 3), None),
    }
    compare(graphs, arguments)


def time_methods(
    graph: ck.Graph, variants: list[dict[str, Any]], arguments: argparse.Namespace
) -> list[float]:
    """Returns the seconds of each variant, all of which must find the same weight."""
    solve = partial(ck.min_cycle_basis, graph, threads=arguments.threads)
    runs = [timed(partial(solve, **options)) for options in variants]
    weights = {basis.weight for basis, _ in runs}
    require(len(weights) == 1, f"the methods found the weights {weights}")
    return [seconds for _, seconds in runs]


def random(arguments: argparse.Namespace) -> None:
    methods = ("horton", "de_pina", "isometric", "auto")
    header("n", "m", *(f"`{method}`" for method in methods))
    for n in (50, 75, 100, 125):
        graph = ck.generators.random_graph(n, 0.5)
        row(n, graph.num_edges, *time_methods(graph, [{"method": m} for m in methods], arguments))
    header("Graph", "`auto`, s", "igraph, s", "Ratio")
    graph = unweighted(graph)
    cycles, peer = timed(solvers.igraph_basis(graph))
    basis, own = timed(partial(ck.min_cycle_basis, graph, threads=arguments.threads))
    require(basis.weight == total_length(cycles), "igraph found another weight")
    row("G(125, 0.5), unit weights", own, peer, peer / own)


def candidates(arguments: argparse.Namespace) -> None:
    # A baseline's process imports this file too, and its version may lack these private names.
    from cyclekit import _core
    from cyclekit._graph import internals

    variants: dict[str, dict[str, Any]] = {
        "horton": {"method": "horton"},
        "isometric": {"method": "isometric"},
        "wheels": {"method": "isometric", "wheels": True},
    }
    header("Density", "Cycles", *(cell for name in variants for cell in (f"`{name}`", "Seconds")))
    for density in (0.1, 0.3, 0.5, 0.7, 0.9):
        graph = ck.generators.euclidean_graph(150, density)
        seconds = time_methods(graph, list(variants.values()), arguments)
        native, run = internals(graph).native, _core.Run(0, None)
        counts = [_core.basis.count_candidates(native, name, run) for name in variants]
        cells = (cell for pair in zip(counts, seconds, strict=True) for cell in pair)
        row(density, len(ck.min_cycle_basis(graph)), *cells)


def dense(arguments: argparse.Namespace) -> None:
    header("Density", "m", "`horton`", "`isometric`")
    variants = [{"method": "horton"}, {"method": "isometric"}]
    for density in map(float, arguments.only or (0.1, 0.3, 0.5)):
        graph = ck.generators.euclidean_graph(1000, density)
        row(density, graph.num_edges, *time_methods(graph, variants, arguments))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    tables = {t.__name__: t for t in (grids, pypsa, networks, shapes, random, candidates, dense)}
    parser.add_argument("table", choices=tables)
    parser.add_argument("--only", nargs="+", help="some rows of grids, networks, shapes or dense")
    parser.add_argument("--threads", type=int, help="for cyclekit; by default all cores")
    parser.add_argument("--limit", type=float, default=5, help="seconds until a peer is stopped")
    parser.add_argument(
        "--baseline",
        metavar="FOLDER",
        help="for networks and shapes: also time the cyclekit package in this folder, "
        "and compare the answers with it",
    )
    arguments = parser.parse_args()
    tables[arguments.table](arguments)


if __name__ == "__main__":
    main()

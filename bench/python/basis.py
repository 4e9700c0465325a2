"""Benchmarks of minimum cycle bases. Each prints a Markdown table and checks its answers.

    python bench/python/basis.py grids FOLDER     power grids beside igraph and RDKit
    python bench/python/basis.py random           the three tables of Amaldi's slides: G(n, 0.5),
    python bench/python/basis.py candidates       Euclidean graphs of 150 vertices,
    python bench/python/basis.py dense            and of 1,000
    python bench/python/basis.py growth           grids, tori and other large shapes

FOLDER holds NAME.csv.gz, with source,target,weight, for the MATPOWER cases in GRIDS.
"""

import argparse
import math
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from basis_measure import Timing, cyclekit, igraph, measure, rdkit, simple_edges

import cyclekit as ck
from cyclekit import _core
from cyclekit._graph import internals

GRIDS = (
    "case2869pegase",
    "case6515rte",
    "case9241pegase",
    "case13659pegase",
    "ACTIVSg25k",
    "ACTIVSg70k",
)
# The speed-ups aimed at. A peer is stopped at twice that, but never within the first seconds.
TARGETS = {igraph: 100, rdkit: 20}
LEAST_LIMIT = 5.0
HORTON_DENSITY = 0.5  # the highest at which the slides run it


def row(*cells: Any) -> None:
    print(
        "|", " | ".join(f"{c:,}" if isinstance(c, int) else str(c) for c in cells), "|", flush=True
    )


def header(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def ours(graph: ck.Graph, arguments: argparse.Namespace, **options: Any) -> Timing:
    solver = partial(cyclekit, threads=arguments.threads, **options)
    return measure(solver, graph, arguments.limit)


def check_totals(timings: Iterable[Timing]) -> None:
    totals = {timing.total for timing in timings} - {None}
    assert len(totals) == 1, f"the weights differ: {totals}"


def speed_up(peer: Timing, own: Timing) -> str:
    return f"{'> ' if peer.total is None else ''}{peer.seconds / own.seconds:,.0f}"


def unweighted(graph: ck.Graph) -> ck.Graph:
    return ck.Graph(graph.sources, graph.targets, num_vertices=graph.num_vertices)


def grids(arguments: argparse.Namespace) -> None:
    header(
        "Grid", "Cycles", "Unit, s", "igraph, s", "Ratio", "RDKit, s", "Ratio", "Weighted, s", "MB"
    )
    for name in arguments.only or GRIDS:
        weighted = ck.read(arguments.folder / f"{name}.csv.gz", directed=False)
        graph = unweighted(weighted)
        own, with_weights = ours(graph, arguments), ours(weighted, arguments)
        by_igraph, by_rdkit = (
            measure(peer, graph, max(LEAST_LIMIT, 2 * target * own.seconds))
            for peer, target in TARGETS.items()
        )
        check_totals([own, by_igraph])
        ck.verify(weighted, basis := ck.min_cycle_basis(weighted))
        check_totals([with_weights, Timing(0, basis.weight)])
        is_minimum = by_rdkit.total in (None, ck.min_cycle_basis(simple_edges(graph)).weight)
        row(
            name,
            len(basis),
            own,
            *(by_igraph, speed_up(by_igraph, own)),
            *(f"{by_rdkit}{'' if is_minimum else ', not minimum'}", speed_up(by_rdkit, own)),
            *(with_weights, round(with_weights.megabytes)),
        )


def random(arguments: argparse.Namespace) -> None:
    methods = ("horton", "de_pina", "isometric", "auto")
    header("n", "m", *(f"`{method}`" for method in methods))
    for n in (50, 60, 70, 80, 90, 100, 125):
        graph = ck.generators.random_graph(n, 0.5)
        check_totals(timings := [ours(graph, arguments, method=method) for method in methods])
        row(n, graph.num_edges, *timings)
    header("G(125, 0.5), unit weights", "Seconds", "igraph, s", "Ratio")
    peer = measure(igraph, graph := unweighted(graph))
    for method in ("auto", "isometric"):
        check_totals([own := ours(graph, arguments, method=method), peer])
        row(f"`{method}`", own, peer, speed_up(peer, own))


def candidates(arguments: argparse.Namespace) -> None:
    variants: dict[str, dict[str, Any]] = {
        "horton": {"method": "horton"},
        "isometric": {"method": "isometric"},
        "wheels": {"method": "isometric", "wheels": True},
    }
    header("Density", "m", "Cycles", *(c for name in variants for c in (f"`{name}`", "Seconds")))
    for tenths in range(1, 10):
        graph = ck.generators.euclidean_graph(150, tenths / 10)
        timings = [ours(graph, arguments, **options) for options in variants.values()]
        check_totals(timings)
        run = _core.Run(0, None)
        counts = [
            _core.basis.count_candidates(internals(graph).native, name, run) for name in variants
        ]
        cells = (cell for pair in zip(counts, timings, strict=True) for cell in pair)
        row(tenths / 10, graph.num_edges, len(ck.min_cycle_basis(graph)), *cells)


def dense(arguments: argparse.Namespace) -> None:
    header("Density", "m", "`horton`", "`isometric`", "MB")
    for density in map(float, arguments.only or [k / 10 for k in range(1, 9)]):
        graph = ck.generators.euclidean_graph(1000, density)
        own = ours(graph, arguments, method="isometric")
        horton = [ours(graph, arguments, method="horton")] if density <= HORTON_DENSITY else []
        check_totals([own, *horton])
        row(density, graph.num_edges, *(horton or ["not run"]), own, round(own.megabytes))
    header("`auto` at that last density, s", "MB")
    check_totals([own, auto := ours(graph, arguments)])
    row(auto, round(auto.megabytes))


def growth(arguments: argparse.Namespace) -> None:
    make = ck.generators
    graphs = {
        **{f"grid {k} by {k}": partial(make.grid, k) for k in (250, 500, 1000)},
        **{f"torus {k} by {k}": partial(make.torus, k) for k in (150, 300)},
        "hypercube 13": partial(make.hypercube, 13),
        "random, n = 10,000, m = 2n": partial(make.random_graph, 10_000, 4e-4),
    }
    header("Graph", "m", "Unit, s", "MB", "Weighted, s", "MB")
    for name, family in graphs.items():
        graph = family(weighted=True)
        unit, weighted = ours(unweighted(graph), arguments), ours(graph, arguments)
        if name.startswith("grid"):
            assert unit.total == 4 * (math.isqrt(graph.num_vertices) - 1) ** 2
        row(name, graph.num_edges, unit, round(unit.megabytes), weighted, round(weighted.megabytes))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    tables = {table.__name__: table for table in (grids, random, candidates, dense, growth)}
    parser.add_argument("table", choices=tables)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", help="some of the grids, or of the dense densities")
    parser.add_argument("--threads", type=int, help="for cyclekit; by default all cores")
    parser.add_argument("--limit", type=float, help="seconds after which cyclekit is stopped")
    arguments = parser.parse_args()
    if arguments.table == "grids" and arguments.folder is None:
        parser.error("the grids need a FOLDER")
    tables[arguments.table](arguments)


if __name__ == "__main__":
    main()

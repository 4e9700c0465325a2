"""Benchmarks of relevant cycles. Each prints a Markdown table, and fails at a wrong answer.

python bench/python/rings.py peers    reference graphs from 500 vertices, beside RDKit and cycxchg
python bench/python/rings.py scale    large graphs, beside their minimum basis
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import basis_solvers as solvers
from basis_solvers import Call, read, simple_edges, unweighted
from harness import expected, header, probe, require, row, timed

import cyclekit as ck

MIN_VERTICES = 500


def solve(graph: ck.Graph, threads: int | None) -> ck.RelevantCycles:
    return ck.relevant_cycles(graph, threads=threads)


def rdkit_families(graph: ck.Graph) -> Call:
    from rdkit import Chem

    original = solvers.molecule(graph)

    def count() -> int:
        molecule = Chem.Mol(original)  # a molecule would remember its rings
        Chem.FindRingFamilies(molecule)
        return int(molecule.GetRingInfo().NumRelevantCycles())

    return count


def cycxchg_families(graph: ck.Graph) -> Call:
    import cycxchg
    import networkx as nx

    own = nx.Graph(simple_edges(graph))
    return lambda: int(cycxchg.cycle_decomposition(own).num_relevant_cycles)


def peers(arguments: argparse.Namespace) -> None:
    header("Graph", "Vertices", "Cycles", "Seconds", "RDKit, s", "Ratio", "cycxchg, s", "Ratio")
    for file, known in expected("rings").items():
        name = file.removesuffix(".csv.gz")
        if known["n"] < MIN_VERTICES or name not in (arguments.only or [name]):
            continue
        graph = read("rings", name)
        rings, seconds = timed(partial(solve, graph, arguments.threads))
        found = rings.count, len(rings.families), len(rings.essential)
        require(found == (known["count"], known["families"], known["essential"]), name)
        cells: list[object] = []
        for prepare in (rdkit_families, cycxchg_families):
            peer = probe(partial(prepare, graph), arguments.limit, answer=int, is_peer=True)
            wrong = peer.finished and peer.answer != known["count"]
            ratio = f"{'' if peer.finished else '> '}{peer.seconds / seconds:,.0f}"
            cells += [f"{peer}{', wrong count' * wrong}", ratio]
        row(name, known["n"], rings.count, seconds, *cells)


def prepare_rings(make: Callable[[], ck.Graph], threads: int | None) -> Call:
    return partial(solve, make(), threads)


def counts(rings: ck.RelevantCycles) -> tuple[int, int]:
    return rings.count, len(rings.families)


def verified_counts(rings: ck.RelevantCycles) -> tuple[int, int]:
    ck.verify(rings.graph, rings)
    return counts(rings)


def unit_grid(name: str) -> ck.Graph:
    return unweighted(read("basis", name))


def scale(arguments: argparse.Namespace) -> None:
    make = ck.generators
    # Each graph with its number of relevant cycles, if a formula gives that.
    graphs: dict[str, tuple[Callable[[], ck.Graph], Any]] = {
        "ACTIVSg70k": (partial(unit_grid, "ACTIVSg70k"), None),
        "ACTIVSg70k, weighted": (partial(read, "basis", "ACTIVSg70k"), None),
        "amorphous_si_6256": (partial(read, "networks", "amorphous_si_6256"), None),
        "grid 1000²": (partial(make.grid, 1000), 999**2),
        "grid 300², weighted": (partial(make.grid, 300, weighted=True), None),
        "torus 200²": (partial(make.torus, 200), 200**2 + 2 * 200),
    }
    header("Graph", "Cycles", "Families", "Seconds", "MB", "Basis, s", "Ratio")
    for name in arguments.only or graphs:
        graph, known = graphs[name]
        prepare = partial(prepare_rings, graph, arguments.threads)
        own = probe(prepare, answer=verified_counts if known is None else counts)
        count, families = own.answer or (0, 0)
        require(known in (None, count), f"{name} has {known} relevant cycles, not {count}")
        basis = probe(partial(solvers.cyclekit_basis, graph, threads=arguments.threads))
        row(
            name,
            count,
            families,
            own,
            round(own.peak_bytes / 1e6),
            basis,
            own.seconds / basis.seconds,
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    tables = {table.__name__: table for table in (peers, scale)}
    parser.add_argument("table", choices=tables)
    parser.add_argument("--only", nargs="+", help="the names of some rows")
    parser.add_argument("--threads", type=int, help="for cyclekit; by default all cores")
    parser.add_argument("--limit", type=float, default=5, help="seconds until a peer is stopped")
    arguments = parser.parse_args()
    tables[arguments.table](arguments)


if __name__ == "__main__":
    main()

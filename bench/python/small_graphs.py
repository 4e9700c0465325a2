"""Times whole calls on graphs of the size of a molecule, from the input to lists of labels.

Needs igraph, NetworkX and RDKit. Run it as ``python bench/python/small_graphs.py``.
"""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
from harness import header, in_turns, require, row
from rdkit import Chem, RDConfig, RDLogger

import cyclekit as ck

# A steroid, a kinase inhibitor and a macrolide core, of about thirty bonds each.
SMILES = [
    "CC(=O)OC1CCC2(C)C(CCC3C2CCC2(C)C(C(C)=O)CCC32)C1O",
    "Cc1ccc(cc1Nc1nccc(n1)c1cccnc1)NC(=O)c1ccccc1",
    "CCC1OC(=O)C(C)C(O)C(C)C(O)C(C)(O)CC(C)C(=O)C(C)C(O)C1(C)O",
]
Edges = list[tuple[Any, ...]]


def bonds_of(molecule: Any) -> Edges:
    return [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in molecule.GetBonds()]


def rings(graph: Any) -> list[Any]:
    return [cycle.vertices for cycle in ck.min_cycle_basis(graph)]


def igraph_rings(edges: Edges) -> list[Any]:
    basis = igraph.Graph(edges).minimum_cycle_basis()
    return [list({v for edge in cycle for v in edges[edge]}) for cycle in basis]


def rdkit_rings(molecule: Any) -> list[Any]:
    return [list(ring) for ring in Chem.GetSSSR(molecule)]


def ring_sizes(found: list[Any]) -> list[int]:
    return sorted(map(len, found))


def networkx_has_negative_cycle(edges: Edges) -> bool:
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(edges)
    return bool(nx.negative_edge_cycle(graph))


def igraph_cut(edges: Edges) -> list[Any]:
    graph = igraph.Graph([edge[:2] for edge in edges], directed=True)
    cut = graph.feedback_arc_set([edge[2] for edge in edges], method="eades")
    return [edges[edge][:2] for edge in cut]


def random_arcs(seed: int) -> Edges:
    """Returns 30 distinct arcs without loops on 12 vertices."""
    rng = random.Random(seed)
    pairs = rng.sample([(u, v) for u in range(12) for v in range(12) if u != v], 30)
    return [(u, v, rng.randint(1, 100)) for u, v in pairs]


def call_on_each(call: Callable[[Any], Any], inputs: list[Any]) -> None:
    for item in inputs:
        call(item)


def compare(
    job: str, inputs: list[Any], ours: Callable[[Any], Any], name: str, peer: Callable[[Any], Any]
) -> None:
    """Prints the mean time of a call, ours and the peer's."""
    sweeps = [partial(call_on_each, call, inputs * 30) for call in (ours, peer)]
    seconds = [time / (30 * len(inputs)) for time in in_turns(sweeps, 31)]
    row(job, 1e6 * seconds[0], name, 1e6 * seconds[1], seconds[0] / seconds[1])


def single_calls() -> None:
    molecules = list(map(Chem.MolFromSmiles, SMILES))
    bonds = list(map(bonds_of, molecules))
    for molecule, edges in zip(molecules, bonds, strict=True):
        found = rings(molecule), rings(edges), igraph_rings(edges), rdkit_rings(molecule)
        require(len({tuple(ring_sizes(each)) for each in found}) == 1, "the ring sizes differ")
    digraphs = list(map(random_arcs, range(5)))
    for arcs in digraphs:
        for solver in (ck.min_mean_cycle, ck.feedback_arc_set, greedy_cut):
            ck.verify(arcs, solver(arcs))
        require(not networkx_has_negative_cycle(arcs), "positive weights gave a negative cycle")

    header("Job", "cyclekit, µs", "Peer", "Peer, µs", "Share of its time")
    compare("Rings from tuples", bonds, rings, "igraph", igraph_rings)
    compare("Rings from a `Mol`", molecules, rings, "`GetSSSR`, as lists", rdkit_rings)
    compare("Rings from a `Mol`", molecules, rings, "`GetSSSR` alone", Chem.GetSSSR)
    compare(
        "Least mean cycle",
        digraphs,
        lambda arcs: ck.min_mean_cycle(arcs).vertices,
        "NetworkX's negative cycle test",
        networkx_has_negative_cycle,
    )
    compare("Greedy cut", digraphs, lambda arcs: greedy_cut(arcs).edges, "igraph", igraph_cut)
    compare(
        "Default cut", digraphs, lambda arcs: ck.feedback_arc_set(arcs).edges, "igraph", igraph_cut
    )


def greedy_cut(arcs: Edges) -> Any:
    return ck.feedback_arc_set(arcs, "greedy")


def many_molecules() -> None:
    """Times the rings of the 5,000 NCI molecules that come with RDKit."""
    RDLogger.DisableLog("rdApp.*")
    lines = Path(RDConfig.RDDataDir, "NCI", "first_5K.smi").read_text().splitlines()
    parsed = (Chem.MolFromSmiles(line.split()[0]) for line in lines)
    molecules = [molecule for molecule in parsed if molecule is not None]
    bonds = list(map(bonds_of, molecules))
    ways = {
        "`solve_many`, from tuples": lambda: ck.solve_many(rings, bonds),
        "A loop, from tuples": lambda: list(map(rings, bonds)),
        "igraph, from tuples": lambda: list(map(igraph_rings, bonds)),
        "`solve_many`, from `Mol`s": lambda: ck.solve_many(rings, molecules),
        "RDKit's `GetSSSR`, as lists": lambda: list(map(rdkit_rings, molecules)),
    }
    right = [ring_sizes(igraph_rings(edges)) for edges in bonds]
    header(f"Rings of {len(molecules):,} molecules", "ms")
    for (name, way), seconds in zip(ways.items(), in_turns(list(ways.values()), 7), strict=True):
        # RDKit leaves out rings through dative bonds, so only our answers must match igraph's.
        require("RDKit" in name or list(map(ring_sizes, way())) == right, name)
        row(name, 1e3 * seconds)


if __name__ == "__main__":
    single_calls()
    many_molecules()

"""cyclekit and its peers, each prepared for `harness.probe` on its own fastest graph type."""

from collections.abc import Callable, Sized
from functools import partial
from typing import Any

from harness import DATA

import cyclekit as ck

Call = Callable[[], Any]


def read(folder: str, name: str) -> ck.Graph:
    """Returns one graph of the reference data."""
    return ck.read(DATA / folder / f"{name}.csv.gz", directed=False)


def unweighted(graph: ck.Graph) -> ck.Graph:
    return ck.Graph(graph.sources, graph.targets, num_vertices=graph.num_vertices)


def simple_edges(graph: ck.Graph) -> list[tuple[int, int]]:
    """Returns the edges without loops and repeats, which RDKit does not take."""
    pairs = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    return sorted({(min(u, v), max(u, v)) for u, v in pairs if u != v})


def molecule(graph: ck.Graph) -> Any:
    """Returns the simple graph as an RDKit molecule."""
    from rdkit import Chem

    editable = Chem.RWMol()
    for _ in range(graph.num_vertices):
        editable.AddAtom(Chem.Atom(0))
    for u, v in simple_edges(graph):
        editable.AddBond(u, v, Chem.BondType.SINGLE)
    return editable


def cyclekit_basis(make: Callable[[], ck.Graph], **options: Any) -> Call:
    return partial(ck.min_cycle_basis, make(), **options)


def igraph_basis(graph: ck.Graph) -> Call:
    """igraph ignores the weights."""
    import igraph

    edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    solve: Call = igraph.Graph(graph.num_vertices, edges).minimum_cycle_basis
    return solve


def rdkit_basis(graph: ck.Graph) -> Call:
    from rdkit import Chem

    return partial(Chem.GetSSSR, molecule(graph))


def total_weight(basis: ck.CycleBasis) -> Any:
    return basis.weight


def verified_weight(basis: ck.CycleBasis) -> Any:
    ck.verify(basis.graph, basis)
    return basis.weight


def total_length(cycles: list[Sized]) -> int:
    return sum(map(len, cycles))

"""Adapters for the graphs of NetworkX, igraph and rustworkx, and the molecules of RDKit."""

import contextlib
import re
import reprlib
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain, compress, count
from operator import methodcaller
from types import NoneType
from typing import Any

import numpy as np

from .. import _core
from .._errors import InputError
from .._graph import Graph, with_internals
from .._graph_data import GraphData
from .._vertices import Ids, IntegerLabels, number_vertices
from .attributes import (
    look_up,
    names_in,
    sizes_of,
    split_parallel_edges,
    values_in,
    with_attribute_dicts,
    with_attributes,
)
from .rows import from_rows
from .table import EdgeTable, Request
from .text_numbers import parse_number

# RDKit finds a bond by its index in linear time. Beyond this many, going by the atoms is faster.
_FEW_BONDS = 500
# This finds a number that stands by itself in a longer text, as in "3 1" or "{'weight': 3}".
_NUMBER_IN_TEXT = re.compile(r"(?<![\w.])\d+(\.\d+)?(?![\w.])")


def from_networkx(graph: Any, request: Request) -> EdgeTable:
    """Reads a NetworkX graph. Edge ids follow ``graph.edges``."""
    request.check_direction(
        graph.is_directed(),
        to_directed="G.to_directed() gives one with an arc each way",
        to_undirected="G.to_undirected() makes one edge of each two-way pair of arcs, "
        "and nx.MultiGraph(G.edges(data=True)) keeps each arc as an edge",
    )
    table, data = networkx_edges(graph, once=not graph.is_directed(), keyed=graph.is_multigraph())
    # NetworkX's readers keep a file's default values apart: GraphML's and GEXF's under the first
    # of these names, and DOT's under the second.
    defaults = graph.graph.get("edge_default") or graph.graph.get("edge")
    return with_attribute_dicts(
        table, request, data, defaults if isinstance(defaults, dict) else None
    )


def networkx_edges(graph: Any, *, once: bool, keyed: bool) -> tuple[EdgeTable, list[Any]]:
    """Returns the edges and their data. Unlike ``graph.edges``, it runs all its loops in C.

    An undirected graph lists an edge at both ends, and `once` keeps only the first. Unless `keyed`,
    a multigraph's parallel edges count as one, whose data is the dict of their dicts.
    """
    rows = dict(graph.adjacency())
    number = dict(zip(rows, count(), strict=False))
    sources = np.repeat(np.arange(len(rows)), sizes_of(rows.values()))
    targets = np.fromiter(map(number.__getitem__, chain.from_iterable(rows.values())), np.int64)
    data = values_in(rows.values())
    if once:
        is_first = sources <= targets
        sources, targets = sources[is_first], targets[is_first]
        data = list(compress(data, is_first.tolist()))
    table = EdgeTable(sources, targets, list(rows))
    return table, split_parallel_edges(table, data) if keyed else data


def from_networkx_edges(view: Any, request: Request) -> EdgeTable:
    """Reads ``G.edges`` or ``G.edges(...)`` as tuples, but never takes a key for a weight."""
    if request.directed and not type(view).__name__.startswith(("Out", "In")):
        request.guesses.append(
            "the edges are those of an undirected graph, and each is read as one arc; "
            "G.to_directed() gives an arc each way"
        )
    rows = list(view)
    # A data view has a flag of this name, and a plain view the method of a mapping.
    if "Multi" not in type(view).__name__ or not view.keys:
        return from_rows(rows, request)
    if rows and len(rows[0]) == 4:
        table = from_rows([(u, v, data) for u, v, _, data in rows], request)
    else:
        request.refuse_names("a list of edges")
        table = EdgeTable(*number_vertices([row[0] for row in rows], [row[1] for row in rows]))
    table.keys = [row[2] for row in rows]
    return table


def from_igraph(graph: Any, request: Request) -> EdgeTable:
    """Reads an igraph graph. Edge ids are its own, and labels are its names if all differ."""
    request.check_direction(
        graph.is_directed(),
        to_directed="g.as_directed() gives one with an arc each way",
        to_undirected="g.as_undirected(combine_edges='first') makes one edge of all arcs between "
        "two vertices, and g.as_undirected(mode='each') keeps each arc as an edge",
    )
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    labels: Sequence[Hashable] = range(graph.vcount())
    if "name" in graph.vertex_attributes() and _are_labels(names := graph.vs["name"]):
        labels = names
    known = graph.edge_attributes()
    return with_attributes(
        EdgeTable(ends[0::2], ends[1::2], labels),
        request,
        lambda name: graph.es[name] if name in known else [],
        known,
    )


def from_rustworkx(graph: Any, request: Request) -> EdgeTable:
    """Reads a rustworkx graph. Edge ids follow ``graph.edge_indices()``.

    The labels are the nodes' payloads if those are distinct strings, and otherwise their indices.
    """
    request.check_direction(
        hasattr(graph, "in_degree"),
        to_directed="g.to_directed() gives one with an arc each way",
        to_undirected="g.to_undirected(multigraph=False) makes one edge of all arcs between two "
        "vertices, and g.to_undirected() keeps each arc as an edge",
    )
    indices = np.asarray(graph.node_indices(), dtype=np.int64)
    ends = np.asarray(graph.edge_list(), dtype=np.int64).reshape(-1, 2)
    labels: Sequence[Hashable] = range(len(indices))
    if len(indices) and indices[-1] >= len(indices):  # removed nodes leave holes
        ends, labels = np.searchsorted(indices, ends), IntegerLabels(indices)
    names = graph.nodes()
    if all(issubclass(kind, str) for kind in set(map(type, names))) and _are_labels(names):
        labels = names
    payloads = list(graph.edges())
    kinds = set(map(type, payloads))
    if request.weight is ... and kinds & {tuple, list}:
        raise InputError(
            "the edges hold sequences; pass a function that picks the weight, such as "
            "weight=lambda payload: payload[0], or weight=None"
        )
    are_numbers = any(hasattr(kind, "__float__") for kind in kinds) or (
        str in kinds and _spell_numbers(payloads, request)
    )

    def column(name: Any) -> list[Any]:
        if callable(name):
            return list(map(name, payloads))
        if are_numbers:
            return payloads if name == "weight" else []
        if kinds == {dict}:
            return look_up(payloads, name)
        return [_field(payload, name) for payload in payloads] if kinds - {NoneType} else []

    table = EdgeTable(ends[:, 0], ends[:, 1], labels)
    return with_attributes(table, request, column, names_in(payloads))


def _spell_numbers(payloads: list[Any], request: Request) -> bool:
    """Returns whether text payloads are weights, as rustworkx's own file reader leaves them."""
    texts = dict.fromkeys(payload for payload in payloads if isinstance(payload, str))
    if any(parse_number(text) is not text for text in texts):
        return True
    if request.weight is ... and all(map(_NUMBER_IN_TEXT.search, texts)):
        request.guesses.append(
            f"the edges hold text such as {reprlib.repr(next(iter(texts)))}, so every edge weighs "
            "1; pass as weight= a function that picks the weight from it, or weight=None"
        )
    return False


def from_rdkit(molecule: Any, request: Request) -> EdgeTable:
    """Reads a molecule. Labels are atom indices, and edge ids are bond indices."""
    request.check_direction(False, to_directed="a molecule is undirected", to_undirected="")
    bonds = _bonds_of(molecule)
    table = EdgeTable(*_bond_ends(bonds), range(molecule.GetNumAtoms()))
    if not request.named():
        return table

    def column(name: Any) -> list[Any]:
        if callable(name):
            return list(map(name, bonds))
        return [bond.GetProp(str(name)) if bond.HasProp(str(name)) else None for bond in bonds]

    return with_attributes(table, request, column, list(bonds[0].GetPropNames()) if bonds else [])


def unweighted_molecule(molecule: Any) -> Graph:
    """Returns what `from_rdkit` describes, by a shorter way: molecules come by the thousand."""
    native = _core.Graph(n := molecule.GetNumAtoms(), *_bond_ends(_bonds_of(molecule)), None)
    return with_internals(Graph, GraphData(native, range(n)))


def _bonds_of(molecule: Any) -> list[Any]:
    """Returns the bonds by index. Both ways are much faster than ``molecule.GetBonds()``."""
    num_bonds = molecule.GetNumBonds()
    if num_bonds <= _FEW_BONDS:
        return list(map(molecule.GetBondWithIdx, range(num_bonds)))
    atoms = map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms()))
    bonds = list(chain.from_iterable(map(methodcaller("GetBonds"), atoms)))
    by_index = dict(zip(map(methodcaller("GetIdx"), bonds), bonds, strict=True))
    return list(map(by_index.__getitem__, range(num_bonds)))


def _bond_ends(bonds: list[Any]) -> tuple[Ids, Ids]:
    if not bonds:
        return np.zeros(0, np.int32), np.zeros(0, np.int32)
    bond = type(bonds[0])
    return (
        np.fromiter(map(bond.GetBeginAtomIdx, bonds), np.int32, len(bonds)),
        np.fromiter(map(bond.GetEndAtomIdx, bonds), np.int32, len(bonds)),
    )


def _field(payload: Any, name: Hashable) -> Any:
    if isinstance(payload, Mapping):
        return payload.get(name)
    return getattr(payload, name, None) if isinstance(name, str) else None


def _are_labels(names: list[Any]) -> bool:
    with contextlib.suppress(TypeError):
        return len(set(names) - {None}) == len(names)
    return False

"""Reads a plain list of an undirected graph's cycles, such as another library returns."""

import reprlib
from collections.abc import Collection, Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._errors import InputError, VerificationError
from .._graph import Graph, internals
from .._interop import GraphLike, warn_of
from .._numbers import first_true
from .._results import Cycle, UndirectedCycle
from .common import checked_edge_ids, require
from .cycle_lists import Indices, checked_offsets, checked_undirected_cycles, cycle_of_each_place


def read_cycles(cycles: Sequence[Any], graph: Graph, given: GraphLike) -> tuple[Indices, Indices]:
    """Returns the offsets and the edge ids, if each item is a simple cycle.

    The items are `Cycle`s or collections. Those hold edge ids if `given`, the graph as the user
    passed it, is igraph's, and otherwise vertex labels. If they are cycles only under the other
    reading, that is taken with a warning.
    """
    if all(type(cycle) is Cycle or isinstance(cycle, UndirectedCycle) for cycle in cycles):
        return checked_undirected_cycles(graph, cycles)
    for k, cycle in enumerate(cycles):
        if isinstance(cycle, str | bytes | Cycle) or not isinstance(cycle, Collection):
            raise InputError(
                f"cannot verify a list whose item {k} is {reprlib.repr(cycle)}; a list is taken "
                "for a cycle basis, and each of its cycles is a list of vertices or of edge ids"
            )
    readings = [(_from_vertices, "vertices"), (_from_edge_ids, "edge ids")]
    if any(base.__module__.partition(".")[0] == "igraph" for base in type(given).__mro__):
        readings.reverse()
    (usual, expected), (other, found) = readings
    try:
        return usual(cycles, graph)
    except (InputError, VerificationError) as failure:
        try:
            flat = other(cycles, graph)
        except (InputError, VerificationError):
            raise failure from None
        doubt = f"the cycles were read as lists of {found}, because as {expected} {failure}"
    warn_of([doubt])
    return flat


def _from_edge_ids(cycles: Sequence[Collection[Any]], graph: Graph) -> tuple[Indices, Indices]:
    """A cycle's edges may stand in any order: each vertex is on two, and they are connected."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    items = list(chain.from_iterable(cycles))
    kinds = set(map(type, items))
    require(all(issubclass(kind, int | np.integer) for kind in kinds), "edge ids are not integers")
    edge_ids = checked_edge_ids(graph, items)
    offsets = checked_offsets(np.cumsum([0, *map(len, cycles)]), len(edge_ids))
    cycle_of = cycle_of_each_place(offsets)
    uses = np.sort((cycle_of << 32) | edge_ids)
    if (place := first_true(uses[1:] == uses[:-1])) is not None:
        raise VerificationError(f"cycle {uses[place] >> 32} passes an edge twice")

    # Each cycle gets its own copy of the vertices that it passes.
    ends = [(cycle_of << 32) | end[edge_ids] for end in (graph.sources, graph.targets)]
    copies, numbers, degrees = np.unique(
        np.concatenate(ends), return_inverse=True, return_counts=True
    )
    if (copy := first_true(degrees != 2)) is not None:
        (label,) = internals(graph).labels_of(copies[copy : copy + 1] & (2**32 - 1))
        raise VerificationError(
            f"cycle {copies[copy] >> 32} has {degrees[copy]} of its edges at the vertex "
            f"{reprlib.repr(label)}, not 2"
        )
    links = coo_array((np.ones(len(edge_ids)), numbers.reshape(2, -1)), shape=(len(copies),) * 2)
    piece = connected_components(links, directed=False)[1][numbers[: len(edge_ids)]]
    if (place := first_true(piece != piece[offsets[cycle_of]])) is not None:
        raise VerificationError(f"cycle {cycle_of[place]} falls into several cycles")
    return offsets, edge_ids


def _from_vertices(cycles: Sequence[Collection[Any]], graph: Graph) -> tuple[Indices, Indices]:
    joining: dict[Hashable, dict[Hashable, list[int]]] = {label: {} for label in graph.labels}
    for edge, (u, v, *_) in enumerate(internals(graph).edges_of(np.arange(graph.num_edges))):
        joining[v][u] = joining[u].setdefault(v, [])
        joining[u][v].append(edge)
    edge_lists = [_edges_along(list(cycle), joining, k) for k, cycle in enumerate(cycles)]
    return _from_edge_ids(edge_lists, graph)


def _edges_along(
    vertices: list[Any], joining: dict[Hashable, dict[Hashable, list[int]]], k: int
) -> list[int]:
    """Returns the edges of cycle k. `joining[u][v]` lists the edges between two vertices."""
    for vertex in vertices:
        if not isinstance(vertex, Hashable) or vertex not in joining:
            raise VerificationError(f"cycle {k} passes {reprlib.repr(vertex)}, which is no vertex")
    if len(vertices) > 1 and vertices[0] == vertices[-1]:
        vertices.pop()
    members = set(vertices)
    require(len(members) == len(vertices), f"cycle {k} passes a vertex twice")
    steps = list(zip(vertices, vertices[1:] + vertices[:1], strict=True))
    if gaps := [(u, v) for u, v in steps if v not in joining[u]]:
        # NetworkX does not promise the walking order. Without it, a cycle must have no chord.
        neighbors = {u: (joining[u].keys() & members) - {u} for u in vertices}
        if any(len(others) != 2 for others in neighbors.values()):
            raise VerificationError(f"cycle {k} needs an edge {reprlib.repr(gaps[0])}")
        steps = [(u, v) for u in vertices for v in neighbors[u]]
    for u, v in steps:
        if len(joining[u][v]) > (2 if len(vertices) == 2 else 1):
            raise InputError(
                f"cycle {k} does not say which of the parallel edges {reprlib.repr((u, v))} it "
                "takes; list the edge ids of each cycle"
            )
    if len(vertices) == 2 and len(pair := joining[vertices[0]][vertices[1]]) == 2:
        return pair
    edges = [joining[u][v][0] for u, v in steps]
    return list(set(edges)) if gaps else edges

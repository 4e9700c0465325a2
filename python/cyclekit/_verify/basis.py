"""Checks that cycles form a basis of the stated weight. They do not prove that it is minimum."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._basis.result import CycleBasis, ListedBasis
from .._errors import VerificationError
from .._graph import Graph, internals
from .._interop import Attribute, as_graph
from .._numbers import Weight
from .common import as_integers, check, checked_edge_ids, require, require_weight

Indices = NDArray[np.int64]


_NOT_MINIMUM = ["the claim that the basis is minimum"]


@check.register
def _check_basis(result: CycleBasis, graph: Any, weight: Attribute, time: Attribute) -> list[str]:
    graph = as_graph(graph, weight)
    edge_ids = checked_edge_ids(graph, result.edge_ids)
    offsets, signs = np.asarray(result.offsets), np.asarray(result.signs)
    require(
        offsets.ndim == 1
        and offsets.dtype.kind in "iu"
        and offsets[:1].tolist() + offsets[-1:].tolist() == [0, len(edge_ids)],
        "the offsets do not cover the edge ids",
    )
    require(
        signs.shape == edge_ids.shape and np.isin(signs, (1, -1)).all(),
        "there is not one sign, 1 or -1, for each edge id",
    )
    _check_cycles(graph, offsets.astype(np.int64), edge_ids, signs > 0, result.weight)
    if result.graph is not graph:
        _check_same_edges(result.graph, graph, np.unique(edge_ids))
    return _NOT_MINIMUM


@check.register
def _check_listed(result: ListedBasis, graph: Any, weight: Attribute, time: Attribute) -> list[str]:
    graph = as_graph(graph, weight)
    cycles = result.cycles
    for k, cycle in enumerate(cycles):
        require(
            len(cycle.vertices) == len(cycle.edges) == len(cycle),
            f"cycle {k} has not one vertex and one edge for each edge id",
        )
    offsets = np.cumsum([0, *map(len, cycles)])
    edge_ids = checked_edge_ids(graph, [edge for cycle in cycles for edge in cycle.edge_ids])
    vertices = chain.from_iterable(cycle.vertices for cycle in cycles)
    edges = chain.from_iterable(cycle.edges for cycle in cycles)
    forward = np.empty(len(edge_ids), dtype=bool)
    steps = zip(vertices, edges, internals(graph).edges_of(edge_ids), strict=True)
    for place, (vertex, stated, (u, v, *key)) in enumerate(steps):
        forward[place] = vertex == u
        if stated != ((u, v, *key) if vertex == u else (v, u, *key)) or vertex != stated[0]:
            raise VerificationError(
                f"cycle {_cycle_at(offsets, place)} leaves {vertex!r} by {stated!r}, "
                f"but that is {internals(graph).name_edge(edge_ids[place])}"
            )
    totals = _check_cycles(graph, offsets, edge_ids, forward, result.weight)
    for k, (cycle, total) in enumerate(zip(cycles, totals, strict=True)):
        require_weight(graph, cycle.weight, total, f"the weight of cycle {k}")
    return _NOT_MINIMUM


def _check_cycles(
    graph: Graph, offsets: Indices, edge_ids: Indices, forward: NDArray[np.bool_], weight: Weight
) -> Iterator[Fraction]:
    """Checks a basis in flat form, and returns the weights of its cycles."""
    _check_walks(graph, offsets, edge_ids, forward)
    count, dimension = len(offsets) - 1, _dimension(graph)
    require(count == dimension, f"there are {count} cycles, but a basis has {dimension}")

    integers, unit = as_integers(internals(graph).weights)
    totals = np.add.reduceat(integers.astype(object)[edge_ids], offsets[:-1])
    require_weight(graph, weight, sum(totals.tolist()) * unit, "the total weight")
    for k in np.flatnonzero(totals[1:] < totals[:-1])[:1]:
        raise VerificationError(f"cycle {k + 1} is lighter than the one before it")

    cycles = _peel(graph.num_edges, offsets, edge_ids)
    _check_independent(graph, cycles)
    return (total * unit for total in totals)


def _cycle_at(offsets: Indices, place: int) -> int:
    return int(np.searchsorted(offsets, place, side="right")) - 1


def _check_walks(
    graph: Graph, offsets: Indices, edge_ids: Indices, forward: NDArray[np.bool_]
) -> None:
    lengths = np.diff(offsets)
    for k in np.flatnonzero(lengths <= 0)[:1]:
        raise VerificationError(f"cycle {k} has no edges")
    sources, targets = graph.sources[edge_ids], graph.targets[edge_ids]
    tails, heads = np.where(forward, sources, targets), np.where(forward, targets, sources)
    following = np.arange(1, len(edge_ids) + 1)
    following[offsets[1:] - 1] = offsets[:-1]
    for place in np.flatnonzero(heads != tails[following])[:1]:
        edge = internals(graph).name_edge(edge_ids[place])
        raise VerificationError(f"cycle {_cycle_at(offsets, place)} breaks off after {edge}")
    cycle_of = np.repeat(np.arange(len(lengths), dtype=np.int64), lengths)
    for what, items in (("a vertex", tails), ("an edge", edge_ids)):
        keys = np.sort((cycle_of << 32) | items)
        for key in keys[1:][keys[1:] == keys[:-1]][:1]:
            raise VerificationError(f"cycle {key >> 32} passes {what} twice")


def _dimension(graph: Graph) -> int:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    n = graph.num_vertices
    if graph.num_edges == 0:
        return 0
    links = coo_array((np.ones(graph.num_edges), (graph.sources, graph.targets)), shape=(n, n))
    return graph.num_edges - n + int(connected_components(links, directed=False)[0])


def _peel(num_edges: int, offsets: Indices, edge_ids: Indices) -> dict[int, list[int]]:
    """The cycles that are left when, again and again, one with an edge of its own is removed.

    Such a cycle is in no sum that gives zero. A planar graph's basis peels away entirely.
    """
    counts = np.bincount(edge_ids, minlength=num_edges)
    sums = np.zeros(num_edges, dtype=np.int64)  # of the cycles on each edge
    np.add.at(sums, edge_ids, np.repeat(np.arange(len(offsets) - 1), np.diff(offsets)))
    private = np.flatnonzero(counts == 1).tolist()
    users, owners, starts, edges = (a.tolist() for a in (counts, sums, offsets, edge_ids))
    left = np.ones(len(offsets) - 1, dtype=bool)
    while private:
        if users[own := private.pop()] == 0:
            continue
        k = owners[own]
        left[k] = False
        for edge in edges[starts[k] : starts[k + 1]]:
            users[edge] -= 1
            owners[edge] -= k
            if users[edge] == 1:
                private.append(edge)
    return {k: edges[starts[k] : starts[k + 1]] for k in np.flatnonzero(left).tolist()}


def _check_independent(graph: Graph, cycles: dict[int, list[int]]) -> None:
    """Gaussian elimination over GF(2), on Python integers as bit vectors.

    A cycle with a new edge is independent, and expresses that edge by its others. So each edge is
    held as a sum of the few that nothing expressed, and only those need a bit.
    """
    from scipy.cluster.hierarchy import DisjointSet

    forest = DisjointSet()
    sum_of: dict[int, int] = {}
    by_pivot: dict[int, int] = {}
    bits = 0
    for k, cycle in cycles.items():
        row, expressed = 0, None
        for edge in cycle:
            if edge not in sum_of:
                ends = int(graph.sources[edge]), int(graph.targets[edge])
                for end in ends:
                    forest.add(end)
                if forest.merge(*ends):  # a cycle is determined by its edges outside a forest
                    sum_of[edge] = 0
                elif expressed is None:
                    expressed = edge
                    continue
                else:
                    sum_of[edge], bits = 1 << bits, bits + 1
            row ^= sum_of[edge]
        if expressed is not None:
            sum_of[expressed] = row
            continue
        while row.bit_length() in by_pivot:
            row ^= by_pivot[row.bit_length()]
        require(row, f"cycle {k} is a sum of other cycles of the basis")
        by_pivot[row.bit_length()] = row


def _check_same_edges(solved: Graph, graph: Graph, edge_ids: Indices) -> None:
    """A basis reads its cycles' labels and weights from its own graph, so that must agree."""
    require(
        solved.num_edges == graph.num_edges,
        f"the basis is of a graph with {solved.num_edges} edges, not {graph.num_edges}",
    )
    edges = zip(
        edge_ids.tolist(),
        *(internals(g).edges_of(edge_ids) for g in (solved, graph)),
        *(g.weights[edge_ids].tolist() for g in (solved, graph)),
        strict=True,
    )
    for edge, stated, true, stated_weight, true_weight in edges:
        if stated[:2] != true[:2] or stated_weight != true_weight:
            raise VerificationError(
                f"{internals(graph).name_edge(edge)} of weight {true_weight} is {stated!r} "
                f"of weight {stated_weight} in the basis"
            )

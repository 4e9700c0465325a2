"""Checks that many edge lists at once are simple cycles, and are rightly described.

The lists are flat: cycle k has the edges ``edge_ids[offsets[k]:offsets[k + 1]]``.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import BaseGraph, internals
from .._numbers import first_true
from .._results import Cycle
from .common import as_integers, checked_edge_ids, require, require_weight

Indices = NDArray[np.int64]


def checked_offsets(stated: Any, num_edge_ids: int) -> Indices:
    """Returns the offsets as an array, if they cut the edge ids into lists that are not empty."""
    offsets = np.asarray(stated)
    require(
        offsets.ndim == 1
        and offsets.dtype.kind in "iu"
        and offsets[:1].tolist() + offsets[-1:].tolist() == [0, num_edge_ids],
        "the offsets do not cover the edge ids",
    )
    if (k := first_true(offsets[1:] <= offsets[:-1])) is not None:
        raise VerificationError(f"cycle {k} has no edges")
    return offsets.astype(np.int64)


def cycle_of_each_place(offsets: Indices) -> Indices:
    """Returns, for each entry of the edge ids, the cycle that it belongs to."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int64), np.diff(offsets))


def check_walks(
    graph: BaseGraph, offsets: Indices, edge_ids: Indices, is_forward: NDArray[np.bool_] | bool
) -> None:
    """Checks that each list is a simple cycle in walking order.

    `is_forward` says for each step whether it leads from its edge's source to its target.
    """
    sources, targets = graph.sources[edge_ids], graph.targets[edge_ids]
    tails, heads = np.where(is_forward, sources, targets), np.where(is_forward, targets, sources)
    cycle_of = cycle_of_each_place(offsets)
    following = np.arange(1, len(edge_ids) + 1)
    following[offsets[1:] - 1] = offsets[:-1]
    if (place := first_true(heads != tails[following])) is not None:
        edge = internals(graph).name_edge(edge_ids[place])
        raise VerificationError(f"cycle {cycle_of[place]} breaks off after {edge}")
    visits = np.sort((cycle_of << 32) | tails)
    if (place := first_true(visits[1:] == visits[:-1])) is not None:
        raise VerificationError(f"cycle {visits[place] >> 32} passes a vertex twice")
    # With distinct vertices, an edge can repeat only in a walk that goes there and straight back.
    if (place := first_true((edge_ids == edge_ids[following]) & (tails != heads))) is not None:
        raise VerificationError(f"cycle {cycle_of[place]} passes an edge twice")


def exact_totals(
    graph: BaseGraph, offsets: Indices, edge_ids: Indices
) -> tuple[NDArray[np.object_], Fraction]:
    """Returns each cycle's weight as a Python int, and the unit that those count."""
    integers, unit = as_integers(internals(graph).weights.take(edge_ids))
    return np.add.reduceat(integers.astype(object), offsets[:-1]), unit


def checked_undirected_cycles(graph: BaseGraph, cycles: Sequence[Cycle]) -> tuple[Indices, Indices]:
    """Checks every field of these cycles, and returns their offsets and their edge ids."""
    offsets, edge_ids = checked_listing(graph, cycles)
    check_cycle_weights(graph, cycles, offsets, edge_ids)
    return offsets, edge_ids


def checked_listing(graph: BaseGraph, cycles: Sequence[Cycle]) -> tuple[Indices, Indices]:
    """Does the same for every field but the weights."""
    for k, cycle in enumerate(cycles):
        if not len(cycle.vertices) == len(cycle.edges) == len(cycle):
            raise VerificationError(f"cycle {k} has not one vertex and one edge for each edge id")
    edge_ids = checked_edge_ids(graph, [edge for cycle in cycles for edge in cycle.edge_ids])
    offsets = checked_offsets(np.cumsum([0, *map(len, cycles)]), len(edge_ids))
    vertices = chain.from_iterable(cycle.vertices for cycle in cycles)
    edges = chain.from_iterable(cycle.edges for cycle in cycles)
    is_forward = np.empty(len(edge_ids), dtype=bool)
    steps = zip(vertices, edges, internals(graph).edges_of(edge_ids), strict=True)
    for place, (vertex, stated, (u, v, *key)) in enumerate(steps):
        is_forward[place] = vertex == u
        if stated != ((u, v, *key) if vertex == u else (v, u, *key)) or vertex != stated[0]:
            raise VerificationError(
                f"cycle {cycle_of_each_place(offsets)[place]} leaves {vertex!r} by {stated!r}, "
                f"but that is {internals(graph).name_edge(edge_ids[place])}"
            )
    check_walks(graph, offsets, edge_ids, is_forward)
    return offsets, edge_ids


def check_cycle_weights(
    graph: BaseGraph, cycles: Sequence[Cycle], offsets: Indices, edge_ids: Indices
) -> None:
    """Checks the weight that each cycle states."""
    totals, unit = exact_totals(graph, offsets, edge_ids)
    for k, (cycle, total) in enumerate(zip(cycles, totals, strict=True)):
        require_weight(graph, cycle.weight, total * unit, f"the weight of cycle {k}")


def check_same_edges(solved: BaseGraph, graph: BaseGraph, edge_ids: Indices, what: str) -> None:
    """Checks the graph that a result holds, from which it reads its cycles' labels and weights."""
    if solved is graph:
        return
    require(
        solved.num_edges == graph.num_edges,
        f"{what} is of a graph with {solved.num_edges} edges, not {graph.num_edges}",
    )
    ids = np.unique(edge_ids)
    stated, stated_unit = as_integers(internals(solved).weights.take(ids))
    true, true_unit = as_integers(internals(graph).weights.take(ids))
    stated_edges = _described(solved, ids, stated.astype(object) * true_unit.denominator)
    true_edges = _described(graph, ids, true.astype(object) * stated_unit.denominator)
    if stated_edges != true_edges:
        k = next(k for k, edge in enumerate(true_edges) if edge != stated_edges[k])
        raise VerificationError(
            f"{internals(graph).name_edge(ids[k])} of weight {graph.weights[ids[k]]} is "
            f"{stated_edges[k][:2]!r} of weight {solved.weights[ids[k]]} in {what}"
        )


def _described(
    graph: BaseGraph, edge_ids: Indices, weights: NDArray[np.object_]
) -> list[tuple[Hashable, Hashable, int]]:
    ends = (internals(graph).labels_of(end[edge_ids]) for end in (graph.sources, graph.targets))
    return list(zip(*ends, weights.tolist(), strict=True))

"""Proves that cycles form a minimum basis.

Python checks that they are cycles and are rightly described. The checker in
`check/minimum_basis.hpp`, which explains the method, proves that they are independent and minimum.
"""

from typing import Any

import numpy as np

from .._basis.result import CycleBasis, ListedBasis
from .._core import check as _native
from .._errors import VerificationError
from .._graph import Graph, internals
from .._interop import Attribute, GraphLike, as_graph
from .._numbers import first_true
from .._results import UndirectedCycle, undirected_cycle
from .._runtime import start_run
from .._text import show_cycle, show_number
from .common import check, checked_edge_ids, exact_total, require, require_weight
from .cycle_lists import (
    Indices,
    check_cycle_weights,
    check_same_edges,
    check_walks,
    checked_listing,
    checked_offsets,
    checked_undirected_cycles,
)
from .foreign_cycles import read_cycles

_SHOWN_VERTICES = 12


@check.register
def _check_basis(result: CycleBasis, graph: GraphLike, weight: Attribute, time: Attribute) -> None:
    stored = as_graph(graph, weight)
    edge_ids = checked_edge_ids(stored, result.edge_ids)
    offsets, signs = checked_offsets(result.offsets, len(edge_ids)), np.asarray(result.signs)
    require(
        signs.shape == edge_ids.shape and ((signs == 1) | (signs == -1)).all(),
        "there is not one sign, 1 or -1, for each edge id",
    )
    check_walks(stored, offsets, edge_ids, signs == 1)
    _check_total(stored, result, edge_ids)
    check_same_edges(result.graph, stored, edge_ids, "the basis")
    prove_minimum(stored, offsets, edge_ids, lightest_first=True)


@check.register
def _check_listed(
    result: ListedBasis, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    stored = as_graph(graph, weight)
    offsets, edge_ids = checked_listing(stored, result.cycles)
    _check_total(stored, result, edge_ids)
    check_cycle_weights(stored, result.cycles, offsets, edge_ids)
    prove_minimum(stored, offsets, edge_ids, lightest_first=True)


@check.register(list)
@check.register(tuple)
def _check_list(result: Any, graph: GraphLike, weight: Attribute, time: Attribute) -> None:
    stored = as_graph(graph, weight)
    prove_minimum(stored, *read_cycles(result, stored, graph), lightest_first=False)


@check.register
def _check_one_cycle(
    result: UndirectedCycle, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    checked_undirected_cycles(as_graph(graph, weight), [result])


def _check_total(graph: Graph, basis: CycleBasis | ListedBasis, edge_ids: Indices) -> None:
    total = exact_total(internals(graph).weights, edge_ids)
    require_weight(graph, basis.weight, total, "the total weight")


def prove_minimum(
    graph: Graph, offsets: Indices, edge_ids: Indices, *, lightest_first: bool
) -> None:
    """Proves that these simple cycles are a minimum basis, and if asked that they are in order."""
    data, ids = internals(graph), edge_ids.astype(np.int32)
    with start_run(None, False, "verify") as run:
        verdict = _native.basis(data.native, offsets, ids, run)
    count, dimension = len(offsets) - 1, verdict["dimension"]
    require(count == dimension, f"there are {count} cycles, but a basis has {dimension}")

    better = verdict.get("improvement")
    lighter = (
        None if better is None else undirected_cycle(graph, better["edge_ids"], better["signs"])
    )
    if lightest_first and first_true(np.diff(verdict["order"]) < 0) is not None:
        k = int(np.argmax(np.diff(np.argsort(verdict["order"])) < 0))
        raise VerificationError(f"cycle {k + 1} is lighter than the one before it", cycle=lighter)
    if (dependent := verdict.get("dependent")) is not None:
        raise VerificationError(f"cycle {dependent} is a sum of other cycles of the basis")
    if better is not None and lighter is not None:
        k = better["replaces"]
        raise VerificationError(
            f"the basis is not minimum: its cycle {k} of weight "
            f"{show_number(data.weight_of(ids[offsets[k] : offsets[k + 1]]))} can be replaced by "
            f"{show_cycle(lighter.vertices, ' - ', _SHOWN_VERTICES)} of weight "
            f"{show_number(lighter.weight)}",
            cycle=lighter,
        )

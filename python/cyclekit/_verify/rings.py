"""Checks relevant cycles.

It is proven, without the solver, that the first cycle of each family is a simple cycle and is
relevant, and that a minimum basis is among those cycles. There is no certificate that no cycle is
missing. So the families' counts, edges and essential marks are only compared with a fresh solve,
which catches a result that was altered or is of another graph, but not a fault of the solver.
"""

from typing import Any

import numpy as np

from .._basis.relevant import relevant_cycles
from .._basis.rings import (
    ESSENTIAL,
    SPARE,
    ListedRings,
    RelevantCycles,
    select_lists,
    show_count,
    vertices_on,
)
from .._core import check as _native
from .._errors import VerificationError
from .._graph import Graph, internals
from .._interop import Attribute, GraphLike, as_graph
from .._numbers import first_true
from .._runtime import start_run
from .basis import prove_minimum
from .common import Unchecked, check, checked_edge_ids, require
from .cycle_lists import (
    Indices,
    check_same_edges,
    check_walks,
    checked_offsets,
    checked_undirected_cycles,
    cycle_of_each_place,
    exact_totals,
)

_UNCHECKED = "the claim that the families hold all relevant cycles (a second solve agrees with it)"


@check.register
def _check_rings(
    result: RelevantCycles, graph: GraphLike, weight: Attribute, time: Attribute
) -> Unchecked:
    stored, arrays = as_graph(graph, weight), result._families
    edge_ids = checked_edge_ids(stored, arrays["edge_ids"])
    offsets = checked_offsets(arrays["offsets"], len(edge_ids))
    require(np.isin(arrays["signs"], (1, -1)).all(), "a sign is neither 1 nor -1")
    check_walks(stored, offsets, edge_ids, arrays["signs"] == 1)
    union = checked_edge_ids(stored, arrays["union_edge_ids"])
    check_same_edges(result.graph, stored, union, "the result")
    _prove_relevant(stored, offsets, edge_ids, np.flatnonzero(arrays["roles"] != SPARE))

    fresh = relevant_cycles(stored)
    _compare_families(
        fresh, arrays["union_offsets"], union, result._counts(), arrays["roles"] == ESSENTIAL
    )
    _check_membership(fresh, offsets, edge_ids)
    return _compare_totals(fresh, result.count, list(result.histogram.items()))


@check.register
def _check_listed(
    result: ListedRings, graph: GraphLike, weight: Attribute, time: Attribute
) -> Unchecked:
    stored, families = as_graph(graph, weight), result.families
    offsets, edge_ids = checked_undirected_cycles(stored, [family.cycle for family in families])
    require(
        ((result.basis >= 0) & (result.basis < len(families))).all(),
        "the basis names a family that is not there",
    )
    _prove_relevant(stored, offsets, edge_ids, result.basis)

    fresh = relevant_cycles(stored)
    union = checked_edge_ids(stored, [edge for family in families for edge in family.edge_ids])
    _compare_families(
        fresh,
        np.cumsum([0, *(len(family.edge_ids) for family in families)]),
        union,
        np.array([family.count for family in families], dtype=object),
        np.array([family.essential for family in families]),
    )
    _check_membership(fresh, offsets, edge_ids)
    for k, family in enumerate(families):
        require(family.weight == family.cycle.weight, f"family {k} has not its cycle's weight")
        vertices = vertices_on(stored, family.edge_ids)
        require(family.vertices == vertices, f"family {k} has not the vertices of its edges")
    histogram = [(entry.weight, entry.count) for entry in result.histogram]
    return _compare_totals(fresh, result.count, histogram)


def _prove_relevant(graph: Graph, offsets: Indices, edge_ids: Indices, basis: Indices) -> None:
    """Proves that the cycles numbered in `basis` are a minimum basis, and that all are relevant."""
    basis_offsets, places = select_lists(offsets, basis)
    prove_minimum(graph, basis_offsets, edge_ids[places], lightest_first=True)
    ids = edge_ids.astype(np.int32)
    with start_run(None, False, "verify") as run:
        terms = _native.last_terms(
            internals(graph).native, basis_offsets, ids[places], offsets, ids, run
        )
    weights, _ = exact_totals(graph, offsets, edge_ids)
    if (k := first_true(weights != weights[basis[terms]])) is not None:
        raise VerificationError(f"the cycle of family {k} is a sum of lighter cycles")
    if (k := first_true(weights[1:] < weights[:-1])) is not None:
        raise VerificationError(f"family {k + 1} is lighter than the one before it")


def _compare_families(
    fresh: RelevantCycles, offsets: Any, edge_ids: Indices, counts: Any, essential: Any
) -> None:
    true = fresh._families
    stated, found = len(offsets) - 1, len(true["roles"])
    require(stated == found, f"there are {stated} families, but a second solve finds {found}")
    for what, differs in (
        ("number of edges", np.diff(offsets) != np.diff(true["union_offsets"])),
        ("count", counts != fresh._counts()),
        ("answer to whether it is essential", essential != (true["roles"] == ESSENTIAL)),
    ):
        if (k := first_true(differs)) is not None:
            raise VerificationError(f"a second solve finds another {what} for family {k}")
    if (place := first_true(edge_ids != true["union_edge_ids"])) is not None:
        k = cycle_of_each_place(true["union_offsets"])[place]
        raise VerificationError(f"a second solve finds other edges for family {k}")


def _check_membership(fresh: RelevantCycles, offsets: Indices, edge_ids: Indices) -> None:
    """Checks that each stated cycle has its family's weight and lies on its family's edges."""
    true = fresh._families
    require(len(offsets) == len(true["offsets"]), "there is not one cycle for each family")
    family_of = cycle_of_each_place(offsets)
    allowed = (cycle_of_each_place(true["union_offsets"]) << 32) | true["union_edge_ids"]
    if (place := first_true(~np.isin((family_of << 32) | edge_ids, allowed))) is not None:
        raise VerificationError(
            f"the cycle of family {family_of[place]} leaves that family's edges"
        )
    stated, unit = exact_totals(fresh.graph, offsets, edge_ids)
    found, found_unit = exact_totals(
        fresh.graph, true["offsets"], true["edge_ids"].astype(np.int64)
    )
    if (k := first_true(stated * found_unit.denominator != found * unit.denominator)) is not None:
        raise VerificationError(f"a second solve finds another weight for family {k}")


def _compare_totals(fresh: RelevantCycles, count: Any, histogram: list[Any]) -> Unchecked:
    true = show_count(fresh.count)
    require(count == fresh.count, f"the count is wrong: the families hold {true} cycles")
    require(histogram == list(fresh.histogram.items()), "the histogram is not that of the families")
    return [_UNCHECKED] if fresh else None

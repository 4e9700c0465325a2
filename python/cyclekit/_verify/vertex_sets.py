"""The check of a feedback vertex set.

The certificate is replayed by check/vertex_bound.hpp, which shares no code with the solver.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import feedback, vertex_sets
from .._errors import InputError, VerificationError
from .._feedback.vertices.arguments import as_costs, as_stored
from .._feedback.vertices.result import FeedbackVertexSet, VertexCertificate
from .._graph import BaseGraph, DiGraph, Graph, internals
from .._interop import Attribute, GraphLike
from .._numbers import Numbers, first_true
from .._runtime import start_run
from .common import check, exact_total, require
from .feedback import checked_list, vertices_of
from .reach import components
from .rounding import exactly, rounded

Mask = NDArray[np.bool_]

# The lists of a certificate, by the type that the compiled check takes.
_SHORT_LISTS = ("steps", "enumerated", "row_vertices")
_LONG_LISTS = ("row_offsets", "demands", "shares", "packing_offsets", "shifts", "fraction_bits")


@check.register
def _check_vertex_set(
    result: FeedbackVertexSet, graph: GraphLike, weight: Attribute, time: Attribute
) -> list[str]:
    graph = as_stored(graph)
    cut = vertices_of(graph, result.vertices, "the cut")
    is_cut = np.zeros(graph.num_vertices, dtype=bool)
    is_cut[cut] = True
    protected = vertices_of(graph, result.protected, "the list of protected vertices")
    if (place := first_true(is_cut[protected])) is not None:
        raise VerificationError(f"{graph.labels[protected[place]]!r} is protected, but is cut")

    check_rest = _check_order if isinstance(graph, DiGraph) else _check_forest
    if (needless := check_rest(graph, result, is_cut)) is not None:
        label = graph.labels[needless]
        raise VerificationError(f"it is called minimal, but {label!r} can be put back")

    try:
        costs = as_costs(graph, graph, result.costs)
    except InputError as error:
        raise VerificationError(str(error)) from None
    proven = _certified_bound(graph, costs, protected, result.certificate)
    return _check_numbers(result, exact_total(costs, cut), proven, is_float=costs.is_float)


def _check_order(graph: BaseGraph, result: FeedbackVertexSet, is_cut: Mask) -> int | None:
    """Checks that no cycle is left. If the cut is called minimal, returns a needless vertex."""
    require(result.order is not None, "the graph is directed, but the result has no order")
    order = vertices_of(graph, result.order, "the order")
    cut, n = np.flatnonzero(is_cut), graph.num_vertices
    require(
        len(order) + len(cut) == n and not is_cut[order].any(),
        "the order does not list just the kept vertices",
    )
    # Each cut vertex gets two places: its arcs leave from before the order, and enter behind it.
    leaves_from = np.argsort(np.concatenate([cut, order])).astype(np.int32)
    enters_at = np.where(is_cut, leaves_from + n, leaves_from).astype(np.int32)
    tails, heads = leaves_from[graph.sources], enters_at[graph.targets]
    if (edge := first_true(tails >= heads)) is not None:
        raise VerificationError(
            f"{internals(graph).name_edge(edge)} is kept, but does not point forward"
        )
    if not result.minimal:
        return None
    split = internals(DiGraph(tails, heads, num_vertices=n + len(cut))).native
    with start_run(1, False, "verify") as run:
        place = feedback.pair_without_path(
            split, tails, heads, leaves_from[cut], enters_at[cut], run
        )
    return None if place is None else int(cut[place])


def _check_forest(graph: BaseGraph, result: FeedbackVertexSet, is_cut: Mask) -> int | None:
    """Does what `_check_order` does, for an undirected graph."""
    require(result.order is None, "the graph is undirected, but the result has an order")
    n, sources, targets = graph.num_vertices, graph.sources, graph.targets
    is_kept = ~is_cut[sources] & ~is_cut[targets]
    count, tree = components(
        Graph(sources[is_kept], targets[is_kept], num_vertices=n), strong=False
    )
    require(np.count_nonzero(is_kept) == n - count, "the kept vertices still have a cycle")
    if not result.minimal:
        return None
    # A cut vertex is needed if it has a loop, or two edges into one tree.
    is_needed = ~is_cut
    is_needed[sources[sources == targets]] = True
    near, far = np.concatenate([sources, targets]), np.concatenate([targets, sources])
    is_link = is_cut[near] & ~is_cut[far]
    links = np.sort(near[is_link].astype(np.int64) * n + tree[far[is_link]])
    is_needed[links[1:][links[1:] == links[:-1]] // max(n, 1)] = True
    return first_true(~is_needed)


def _certified_bound(
    graph: BaseGraph, costs: Numbers, protected: NDArray[Any], certificate: VertexCertificate
) -> Fraction:
    require(type(certificate) is VertexCertificate, "the certificate is of another kind")
    lists = {name: checked_list(certificate, name, 2**31).astype(np.int32) for name in _SHORT_LISTS}
    lists |= {name: checked_list(certificate, name, 2**63) for name in _LONG_LISTS}
    native, is_directed = internals(graph).native, isinstance(graph, DiGraph)
    with start_run(1, False, "verify") as run:
        try:
            bound = vertex_sets.check_bound(
                native, is_directed, costs.values, protected.astype(np.int32), lists, run
            )
        except InputError as error:
            raise VerificationError(str(error)) from None
    return costs.exact(bound["integer"], bound["exponent"])


def _check_numbers(
    result: FeedbackVertexSet, total: Fraction, proven: Fraction, *, is_float: bool
) -> list[str]:
    """Checks the weight and the bounds, and returns the claims that the certificate leaves open."""
    down, nearest = rounded(total)[:2] if is_float else (total, total)
    require(
        exactly(result.weight) == exactly(nearest),
        f"the weight is stated as {result.weight}, but its vertices cost {nearest}",
    )
    lower, certified = exactly(result.lower), exactly(result.certified_lower)
    require(0 <= lower <= total, f"{result.lower} is no lower bound on {nearest}")
    require(0 <= certified <= proven, f"the certificate proves a lower bound of only {proven}")
    require(certified <= lower, "certified_lower is above lower")
    if result.optimal:
        require(lower == exactly(down), "it is called optimal, but the lower bound falls short")

    is_proven = proven == total if result.optimal else lower <= proven
    require(result.method in ("auto", "greedy", "exact"), f"unknown method {result.method!r}")
    if result.bound_kind == "certified":
        require(certified == lower, "the bound is only partly certified")
        require(is_proven, "the certificate does not prove optimality")
    else:
        require(result.bound_kind == "branching", f"unknown bound_kind {result.bound_kind!r}")
        require(result.method != "greedy", "the method 'greedy' does not branch")
    return [] if is_proven else [f"the lower bound beyond {result.certified_lower}"]

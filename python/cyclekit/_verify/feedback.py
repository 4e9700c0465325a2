"""Checks of feedback arc sets and spectral cuts.

The two checks that are too slow for Python are compiled from check/feedback_bound.hpp and
check/reachability.hpp, which share no code with the solvers.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import feedback as native
from .._errors import InputError, VerificationError
from .._feedback.constraints import as_budget, distinct_budgets, to_words
from .._feedback.results import BoundCertificate, FeedbackArcSet, SpectralCut
from .._graph import BaseGraph, DiGraph, internals
from .._interop import Attribute, GraphLike, as_digraph
from .._numbers import first_true
from .._runtime import start_run
from .common import as_integers, check, checked_edge_ids, require, require_weight
from .rounding import exactly, rounded

# The relative error allowed in a radius, which is a floating-point result.
_RADIUS_ACCURACY = 1e-9
# The lists of a certificate that the compiled check takes, by what they hold.
_VERTEX_LISTS = ("contracted", "enumerated", "cycle_vertices")
_NUMBER_LISTS = (
    "contraction_offsets",
    "cycle_offsets",
    "shares",
    "packing_offsets",
    "shifts",
    "fraction_bits",
)


class _Cut:
    """A result's arcs, whose weights and constraints have been checked. Loads count in `unit`s."""

    def __init__(self, graph: DiGraph, result: FeedbackArcSet | SpectralCut) -> None:
        self.graph = graph
        self.ids = checked_edge_ids(graph, result.edge_ids)
        self.is_cut = np.zeros(graph.num_edges, dtype=bool)
        self.is_cut[self.ids] = True
        require(self.is_cut.sum() == len(self.ids), "an arc is cut twice")
        require(
            list(result.edges) == internals(graph).edges_of(self.ids),
            "the edges are not those of the ids",
        )
        self._weights, self.unit = as_integers(internals(graph).weights)
        require(np.all(self._weights >= 0), "the graph has a negative weight")
        if int(self._weights.max(initial=0)) * graph.num_edges >= 2**63:
            self._weights = self._weights.astype(object)

        loads = self.loads(self.ids)
        self.totals = {
            "weight": int(loads.sum()) * self.unit,
            "max_cut": int(loads.max(initial=0)) * self.unit,
        }
        for name, total in self.totals.items():
            require_weight(graph, getattr(result, name), total, name)
        self.protected = checked_edge_ids(graph, result.protected)
        if (place := first_true(self.is_cut[self.protected])) is not None:
            name = internals(graph).name_edge(self.protected[place])
            raise VerificationError(f"{name} is protected, but is cut")
        try:
            self.budget = as_budget(graph, result.budget)
        except InputError as error:
            raise VerificationError(str(error)) from None
        self.total = int(self._weights.sum()) * self.unit
        levels, level_of = self.budget_levels(self.unit)
        self.budgets = np.array(levels, dtype=self._weights.dtype)[level_of]
        if (v := first_true(loads > self.budgets)) is not None:
            raise VerificationError(f"the arcs cut into {graph.labels[v]!r} exceed its budget")

    def loads(self, ids: NDArray[Any]) -> NDArray[Any]:
        """Returns for each vertex the weight of those of the arcs that enter it."""
        loads = np.zeros(self.graph.num_vertices, dtype=self._weights.dtype)
        np.add.at(loads, self.graph.targets[ids], self._weights[ids])
        return loads

    def budget_levels(self, unit: Fraction) -> tuple[list[int], NDArray[np.intp]]:
        """Returns the budgets that occur, in whole units, and each vertex's index into them.

        The total weight stands in for any budget above it.
        """
        amounts, index = distinct_budgets(self.budget, self.graph.num_vertices)
        return [min(exactly(amount), self.total) // unit for amount in amounts], index


@check.register
def _check_feedback(
    result: FeedbackArcSet, graph: GraphLike, weight: Attribute, time: Attribute
) -> list[str]:
    graph = as_digraph(graph, weight, zero_is_arc=False)
    cut = _Cut(graph, result)
    order = vertices_of(graph, result.order, "the order")
    require(len(order) == graph.num_vertices, "the order leaves out a vertex")
    ranks = np.argsort(order).astype(np.int32)
    tails, heads = ranks[graph.sources], ranks[graph.targets]
    if (edge := first_true((tails >= heads) & ~cut.is_cut)) is not None:
        raise VerificationError(
            f"{internals(graph).name_edge(edge)} is kept, but does not point forward"
        )

    require(result.objective in ("weight", "max_cut"), f"unknown objective {result.objective!r}")
    reached = cut.totals[result.objective]
    lower, certified_lower = exactly(result.lower), exactly(result.certified_lower)
    require(0 <= lower <= reached, f"{result.lower} is no lower bound on {reached}")
    if result.optimal:
        tight = rounded(reached).down if internals(graph).weights.is_float else reached
        require(lower == exactly(tight), "it is called optimal, but the lower bound falls short")
    if result.minimal:
        _require_minimal(cut, tails, heads)

    if result.objective == "max_cut":
        labels = [] if result.witness is None else result.witness
        proven = _witnessed_bound(cut, vertices_of(graph, labels, "the witness"))
        source = "the witness"
    else:
        proven = _certified_bound(cut, result.certificate)
        source = "the certificate"
    shortfall = f"{source} proves a lower bound of only {proven}"
    require(0 <= certified_lower <= proven, shortfall)
    require(certified_lower <= lower, "certified_lower is above lower")
    is_proven = proven == reached if result.optimal else lower <= proven
    if _promises_proof(result):
        require(is_proven, f"{source} does not prove optimality" if result.optimal else shortfall)
    if result.bound_kind == "certified":
        require(certified_lower == lower, "the bound is only partly certified")
    beyond = f" beyond {result.certified_lower}" if certified_lower else ""
    return [] if is_proven else [f"the lower bound{beyond}"]


def _promises_proof(result: FeedbackArcSet) -> bool:
    """Only a bound from HiGHS, or one that version 0.1 stored, may lack a proof."""
    kind = result.bound_kind
    if kind is None:
        require(result.certificate is None, "it has a certificate, but no bound_kind")
        return result.objective == "max_cut"
    require(kind in ("certified", "branching"), f"unknown bound_kind {kind!r}")
    may_branch = result.objective == "weight" and result.method in ("auto", "exact")
    require(kind == "certified" or may_branch, f"the method {result.method!r} does not branch")
    return kind == "certified"


def _certified_bound(cut: _Cut, certificate: BoundCertificate | None) -> Fraction:
    if certificate is None:
        return Fraction(0)
    require(type(certificate) is BoundCertificate, "the certificate is of another kind")
    graph, n = internals(cut.graph), cut.graph.num_vertices
    lists = {name: checked_list(certificate, name, n).astype(np.int32) for name in _VERTEX_LISTS}
    lists |= {name: checked_list(certificate, name, 2**63) for name in _NUMBER_LISTS}
    scale = native.scale(graph.native)
    unit = graph.weights.exact(1, scale["exponent"])
    levels, level_of = cut.budget_levels(unit)
    if cut.budget is None or not certificate.uses_budgets:
        levels = []  # an index past the end is no budget
    words = to_words(levels, scale["total_bits"] // 64 + 1).ravel()
    protected = cut.protected.astype(np.int32)
    with start_run(1, False, "verify") as run:
        try:
            bound = native.check_bound(
                graph.native, protected, words, level_of.astype(np.int32), lists, run
            )
        except InputError as error:
            raise VerificationError(str(error)) from None
    return max(bound * unit, _witnessed_bound(cut, checked_list(certificate, "witness", n)))


def checked_list(certificate: object, name: str, limit: int) -> NDArray[Any]:
    """Returns a field as int64, if it is a list of integers from 0 to below the limit."""
    values = np.asarray(getattr(certificate, name))
    is_valid = values.ndim == 1 and (
        not values.size
        or (values.dtype.kind in "iu" and int(values.min()) >= 0 and int(values.max()) < limit)
    )
    require(is_valid, f"the certificate's {name} is not a list of integers in their range")
    return values.astype(np.int64)


def vertices_of(graph: BaseGraph, labels: Any, what: str) -> NDArray[np.intp]:
    """Returns the vertices that have these labels, which must be distinct."""
    numbers = {label: v for v, label in enumerate(graph.labels)}
    try:
        vertices = [numbers.pop(label) for label in labels]
    except (KeyError, TypeError):
        raise VerificationError(f"{what} repeats a vertex, or has one that is not there") from None
    return np.array(vertices, dtype=np.intp)


def _witnessed_bound(cut: _Cut, witness: NDArray[Any]) -> Fraction:
    """The first vertex of the witness, in any order, loses all its arcs from the witness."""
    if len(witness) == 0:
        return Fraction(0)
    graph = cut.graph
    inside = np.zeros(graph.num_vertices, dtype=bool)
    inside[witness] = True
    from_inside = inside[graph.sources]
    loads = cut.loads(np.flatnonzero(from_inside))
    can_be_first = inside & (loads <= cut.budgets)
    can_be_first[graph.targets[cut.protected[from_inside[cut.protected]]]] = False
    return int(loads[can_be_first].min()) * cut.unit if can_be_first.any() else Fraction(0)


def _require_minimal(cut: _Cut, tails: NDArray[Any], heads: NDArray[Any]) -> None:
    """Each cut arc's head must reach its tail. Vertices are numbered in a topological order."""
    graph, kept = internals(cut.graph), ~cut.is_cut
    with start_run(1, False, "verify") as run:
        place = native.pair_without_path(
            graph.native, tails[kept], heads[kept], heads[cut.ids], tails[cut.ids], run
        )
    if place is not None:
        name = graph.name_edge(cut.ids[place])
        raise VerificationError(f"it is called minimal, but {name} can be put back")


@check.register
def _check_radius(
    result: SpectralCut, graph: GraphLike, weight: Attribute, time: Attribute
) -> list[str]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    graph = as_digraph(graph, weight, zero_is_arc=False)
    values = internals(graph).weights.values
    kept = np.flatnonzero(~_Cut(graph, result).is_cut & (values > 0))
    ends = graph.sources[kept], graph.targets[kept]
    n = graph.num_vertices
    _, component = connected_components(
        csr_array((np.ones(len(kept)), ends), (n, n)), True, "strong"
    )
    kept = kept[component[ends[0]] == component[ends[1]]]
    if len(kept) == 0:
        require(result.radius == 0, f"no cycle is left, so the radius is 0, not {result.radius}")
        return []
    require(0 < result.radius < math.inf, f"a cycle is left, so the radius is not {result.radius}")
    potentials = np.asarray(result.potentials, dtype=np.float64)
    require(
        potentials.shape == (n,) and np.isfinite(potentials).all(), "the potentials are invalid"
    )

    # For a positive x, the ratios (Ax)[v] / x[v] within a strong component enclose its radius.
    tails, heads = graph.sources[kept], graph.targets[kept]
    scale = math.log(result.radius) + math.log(internals(graph).weights.denominator)
    with np.errstate(over="ignore"):
        terms = np.exp(np.log(values[kept]) - scale + (potentials[tails] - potentials[heads]))
    ratios = np.bincount(heads, terms, n)
    least = np.full(component.max() + 1, np.inf)
    np.minimum.at(least, component, ratios)
    require(
        ratios.max() <= 1 + _RADIUS_ACCURACY and least.max() >= 1 - _RADIUS_ACCURACY,
        f"the potentials do not show that the radius of what is left is {result.radius}",
    )
    return ["the claim that no other cut leaves a smaller radius"]

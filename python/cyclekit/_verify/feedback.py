"""Checks of feedback arc sets and spectral cuts."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, VerificationError
from .._feedback.constraints import as_budget, distinct_budgets
from .._feedback.results import FeedbackArcSet, SpectralCut
from .._graph import DiGraph, internals
from .._interop import Attribute, as_digraph
from .._numbers import enclose
from .common import as_integers, check, checked_edge_ids, require, require_weight

# Minimality is checked with one bit for each cut arc at each vertex. Beyond this many bits in all,
# it is checked on an even sample of the arcs.
_MOST_BITS = 2**32
# The relative error allowed in a radius, which is a floating-point result.
_RADIUS_ACCURACY = 1e-9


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
        for edge in self.protected[self.is_cut[self.protected]][:1]:
            raise VerificationError(f"{internals(graph).name_edge(edge)} is protected, but is cut")
        self.budgets = self._budgets(result.budget)
        for label in internals(graph).labels_of(np.flatnonzero(loads > self.budgets)[:1]):
            raise VerificationError(f"the arcs cut into {label!r} exceed its budget")

    def loads(self, ids: NDArray[Any]) -> NDArray[Any]:
        """By vertex, the weight of those of the arcs that enter it."""
        loads = np.zeros(self.graph.num_vertices, dtype=self._weights.dtype)
        np.add.at(loads, self.graph.targets[ids], self._weights[ids])
        return loads

    def _budgets(self, stated: Any) -> NDArray[Any]:
        try:
            budget = as_budget(self.graph, stated)
        except InputError as error:
            raise VerificationError(str(error)) from None
        amounts, index = distinct_budgets(budget, self.graph.num_vertices)
        most = int(self._weights.sum())
        levels = [most if a == math.inf else min(Fraction(a) // self.unit, most) for a in amounts]
        return np.array(levels, dtype=self._weights.dtype)[index]


@check.register
def _check_feedback(
    result: FeedbackArcSet, graph: Any, weight: Attribute, time: Attribute
) -> list[str]:
    graph = as_digraph(graph, weight, zero_is_arc=False)
    cut = _Cut(graph, result)
    order = _vertices_of(graph, result.order, "the order")
    require(len(order) == graph.num_vertices, "the order leaves out a vertex")
    ranks = np.argsort(order)
    tails, heads = ranks[graph.sources], ranks[graph.targets]
    for edge in np.flatnonzero((tails >= heads) & ~cut.is_cut)[:1]:
        raise VerificationError(
            f"{internals(graph).name_edge(edge)} is kept, but does not point forward"
        )

    require(result.objective in ("weight", "max_cut"), f"unknown objective {result.objective!r}")
    reached = cut.totals[result.objective]
    require(0 <= result.lower <= reached, f"{result.lower} is no lower bound on {reached}")
    if result.objective == "max_cut":
        proven = _witnessed_bound(cut, result.witness)
        require(result.lower <= proven, f"the witness proves a lower bound of only {proven}")
        require(not result.optimal or proven == reached, "the witness does not prove optimality")
    if result.optimal:
        tight = enclose(reached)[0] if internals(graph).weights.is_float else reached
        require(result.lower == tight, "it is called optimal, but the lower bound falls short")
    if result.minimal:
        _require_minimal(cut, tails, heads)
    return ["the lower bound"] if result.objective == "weight" and result.lower > 0 else []


def _vertices_of(graph: DiGraph, labels: Any, what: str) -> NDArray[np.intp]:
    numbers = {label: v for v, label in enumerate(graph.labels)}
    try:
        vertices = [numbers.pop(label) for label in labels]
    except (KeyError, TypeError):
        raise VerificationError(f"{what} repeats a vertex, or has one that is not there") from None
    return np.array(vertices, dtype=np.intp)


def _witnessed_bound(cut: _Cut, witness: Any) -> Fraction:
    """The first vertex of the witness, in any order, loses all its arcs from the witness."""
    graph = cut.graph
    inside = np.zeros(graph.num_vertices, dtype=bool)
    inside[_vertices_of(graph, [] if witness is None else witness, "the witness")] = True
    from_inside = inside[graph.sources]
    loads = cut.loads(np.flatnonzero(from_inside))
    can_be_first = inside & (loads <= cut.budgets)
    can_be_first[graph.targets[cut.protected[from_inside[cut.protected]]]] = False
    return int(loads[can_be_first].min()) * cut.unit if can_be_first.any() else Fraction(0)


def _require_minimal(cut: _Cut, tails: NDArray[Any], heads: NDArray[Any]) -> None:
    """Each cut arc's head must reach its tail. Vertices are numbered in a topological order."""
    n = cut.graph.num_vertices
    sample = cut.ids[:: len(cut.ids) * n // _MOST_BITS + 1]
    reached_by = [0] * n
    for bit, head in enumerate(heads[sample].tolist()):
        reached_by[head] |= 1 << bit
    kept = np.flatnonzero(~cut.is_cut)
    kept = kept[np.argsort(tails[kept])]
    for tail, head in zip(tails[kept].tolist(), heads[kept].tolist(), strict=True):
        reached_by[head] |= reached_by[tail]
    for bit, (edge, tail) in enumerate(zip(sample.tolist(), tails[sample].tolist(), strict=True)):
        if not reached_by[tail] >> bit & 1:
            name = internals(cut.graph).name_edge(edge)
            raise VerificationError(f"it is called minimal, but {name} can be put back")


@check.register
def _check_radius(result: SpectralCut, graph: Any, weight: Attribute, time: Attribute) -> list[str]:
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

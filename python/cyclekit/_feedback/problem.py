"""One call's graph and constraints, as the core takes them, and the results for its orders."""

import math
from fractions import Fraction
from functools import partial
from typing import Any, Literal, NamedTuple, NoReturn

import numpy as np

from .._core import Run
from .._core import feedback as native
from .._errors import InfeasibleError, InputError
from .._graph import internals
from .._interop import Attribute, GraphLike, as_digraph
from .._numbers import Weight, frozen
from .._results import abbreviate, directed_cycle
from .._vertices import Ids
from .constraints import (
    NO_IDS,
    BudgetLike,
    ProtectedLike,
    as_budget,
    as_protected,
    distinct_budgets,
    to_words,
)
from .results import BoundCertificate, FeedbackArcSet

_NO_WORDS = np.zeros(0, dtype=np.uint64)
_UNCONSTRAINED = native.Constraints(NO_IDS, _NO_WORDS, 1)
_NO_LISTS = frozen(np.zeros(1, dtype=np.int64))
# A certificate without steps. It proves what the greedy method's bound counts, and often more.
_NO_STEPS = {
    "contraction_offsets": _NO_LISTS,
    "contracted": NO_IDS,
    "enumerated": NO_IDS,
    "cycle_offsets": _NO_LISTS,
    "cycle_vertices": NO_IDS,
    "shares": _NO_LISTS[:0],
    "packing_offsets": _NO_LISTS,
    "shifts": _NO_LISTS[:0],
    "fraction_bits": _NO_LISTS[:0],
}


class Solution(NamedTuple):
    """An order, as each vertex's place in it, and its bounds as integers on the core's scale."""

    method: str
    ranks: Ids
    minimal: bool
    lower: int
    certified_lower: int
    certificate: native.Certificate | None = None  # the steps that the search recorded
    witness: Ids = NO_IDS


class Problem:
    """The core counts weights in integers: each is that times ``2**exponent / denominator``."""

    def __init__(
        self, graph: GraphLike, weight: Attribute, protected: ProtectedLike, budget: BudgetLike
    ) -> None:
        self.graph = graph = as_digraph(graph, weight, zero_is_arc=False)
        self.native = internals(graph).native
        scale = native.scale(self.native)
        self._exponent, self._total_bits = scale["exponent"], scale["total_bits"]
        if scale["first_negative"] < graph.num_edges:
            raise InputError(
                f"{internals(graph).name_edge(scale['first_negative'])}: the weight is negative, "
                "and cutting an arc must cost at least 0"
            )
        self.protected = as_protected(graph, protected)
        self.budget = as_budget(graph, budget)
        self.is_constrained = self.budget is not None or len(self.protected) > 0
        self.constraints = self.capped(None) if self.is_constrained else _UNCONSTRAINED

    def capped(self, cap: int | None) -> native.Constraints:
        """Returns the constraints, with no budget above `cap` on the core's scale."""
        if cap is None and self.budget is None:
            return native.Constraints(self.protected, _NO_WORDS, 1)
        most = 2**self._total_bits - 1 if cap is None else cap
        unit = internals(self.graph).weights.exact(1, self._exponent)
        amounts, index = distinct_budgets(self.budget, self.graph.num_vertices)
        levels = (most if a == math.inf else min(Fraction(a) // unit, most) for a in amounts)
        width = self._total_bits // 64 + 1
        return native.Constraints(self.protected, to_words(levels, width)[index].ravel(), width)

    def peel(self, run: Run) -> Solution:
        """Returns the min-max order, or raises `InfeasibleError` if there is none."""
        return self._min_max("peeling", native.peel(self.native, self.constraints, run), run)

    def spectral(self, seconds: float, run: Run) -> Solution | None:
        """Does the same by the spectral method, or returns None if the time runs out."""
        found = native.spectral_min_max(self.native, self.constraints, seconds, run)
        return None if found is None else self._min_max("spectral", found, run)

    def _min_max(self, method: str, found: "native.MinMax", run: Run) -> Solution:
        if found["ranks"] is None:
            self._explain_infeasibility(found["witness"], run)
        peak = found["peak"]
        return Solution(method, found["ranks"], False, peak, peak, witness=found["witness"])

    def cut_fields(self, cut: "native.Cut") -> dict[str, Any]:
        """Returns the fields that all results share."""
        data = internals(self.graph)
        return {
            "edge_ids": cut["edge_ids"],
            "edges": partial(data.edges_of, cut["edge_ids"]),
            "weight": data.weights.as_weight(cut["weight"], self._exponent),
            "max_cut": data.weights.as_weight(cut["max_cut"], self._exponent),
            "protected": self.protected,
            "budget": self.budget,
        }

    def result(
        self, solution: Solution, objective: Literal["weight", "max_cut"], run: Run
    ) -> FeedbackArcSet:
        cut = native.cut_of(self.native, solution.ranks, run)
        is_min_max = objective == "max_cut"
        is_certified = solution.certified_lower == solution.lower
        lower = self._as_bound(solution.lower)
        fields = self.cut_fields(cut)
        fields.update(
            order=partial(self._order_of, solution.ranks),
            objective=objective,
            lower=lower,
            optimal=solution.lower == cut[objective],
            minimal=solution.minimal or len(cut["edge_ids"]) == 0,
            witness=partial(internals(self.graph).labels_of, solution.witness)
            if is_min_max
            else None,
            method=solution.method,
            certified_lower=lower if is_certified else self._as_bound(solution.certified_lower),
            bound_kind="certified" if is_certified else "branching",
            certificate=None if is_min_max else partial(_certificate_of, solution),
        )
        return FeedbackArcSet._of(fields)

    def _as_bound(self, bound: int) -> Weight:
        return internals(self.graph).weights.as_lower_bound(bound, self._exponent)

    def _order_of(self, ranks: Ids) -> list[Any]:
        order = np.empty_like(ranks)
        order[ranks] = np.arange(len(ranks))
        return internals(self.graph).labels_of(order)

    def _explain_infeasibility(self, witness: Ids, run: Run) -> NoReturn:
        graph = self.graph
        unlimited = native.Constraints(self.protected, _NO_WORDS, 1)
        peeled = native.peel(self.native, unlimited, run)
        if peeled["ranks"] is None:
            cycle = directed_cycle(graph, self._protected_cycle(peeled["witness"]))
            message = f"the protected arcs form a cycle through {abbreviate(cycle.vertices)}"
            raise InfeasibleError(message, cycle, cycle.vertices)
        labels = internals(graph).labels_of(witness)
        raise InfeasibleError(
            f"the budgets cannot be met: whichever of {abbreviate(labels)} comes first loses all "
            "its arcs from that set, which exceeds its budget"
            + (" or cuts a protected arc" if len(self.protected) else ""),
            vertices=labels,
        )

    def _protected_cycle(self, vertices: Ids) -> Ids:
        """Walks backward through vertices that each have a protected arc from among them."""
        sources, targets = self.graph.sources, self.graph.targets
        arcs = self.protected[np.isin(sources[self.protected], vertices)]
        entering = dict(zip(targets[arcs].tolist(), arcs.tolist(), strict=True))
        steps: dict[int, int] = {}
        v = int(vertices[0])
        while v not in steps:
            steps[v] = len(steps)
            v = int(sources[entering[v]])
        return np.array([entering[u] for u in list(steps)[steps[v] :]][::-1], dtype=np.int32)


def _certificate_of(solution: Solution) -> BoundCertificate:
    steps: dict[str, Any] = (
        _NO_STEPS if solution.certificate is None else solution.certificate.lists
    )
    uses_budgets = solution.certificate is not None
    return BoundCertificate(**steps, uses_budgets=uses_budgets, witness=solution.witness)

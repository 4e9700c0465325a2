"""One call's graph and constraints, as the core takes them, and the results of its orders."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._core import feedback as native
from .._errors import InfeasibleError, InputError
from .._graph import internals
from .._interop import Attribute, as_digraph
from .._numbers import enclose
from .._results import abbreviate, directed_cycle
from .._vertices import Ids
from .constraints import as_budget, as_protected, distinct_budgets
from .results import FeedbackArcSet

_NO_WORDS = np.zeros(0, dtype=np.uint64)
_UNCONSTRAINED = native.Constraints(np.zeros(0, dtype=np.int32), _NO_WORDS, 1)


class Solution(NamedTuple):
    """Each vertex's place in an order. `lower` is an integer on the core's scale."""

    ranks: Ids
    minimal: bool
    lower: int
    method: str
    witness: Ids | None = None


def to_words(numbers: Iterable[int], width: int) -> NDArray[np.uint64]:
    """Integers of at least 0 as rows of 64-bit words, least significant first."""
    data = b"".join(number.to_bytes(8 * width, "little") for number in numbers)
    return np.frombuffer(data, dtype=np.uint64).reshape(-1, width)


class Problem:
    """The core counts weights in integers: each is that times ``2**exponent / denominator``."""

    def __init__(self, graph: Any, weight: Attribute, protected: Any, budget: Any) -> None:
        self.graph = graph = as_digraph(graph, weight, zero_is_arc=False)
        self._exponent, self._total_bits, negative = native.scale(internals(graph).native)
        if negative < graph.num_edges:
            raise InputError(
                f"{internals(graph).name_edge(negative)}: the weight is negative, "
                "and cutting an arc must cost at least 0"
            )
        self.protected = as_protected(graph, protected)
        self.budget = as_budget(graph, budget)
        self.is_constrained = self.budget is not None or len(self.protected) > 0
        self.constraints = self.capped(None) if self.is_constrained else _UNCONSTRAINED

    def capped(self, cap: int | None) -> native.Constraints:
        """The constraints, with no budget above `cap` on the core's scale."""
        if cap is None and self.budget is None:
            return native.Constraints(self.protected, _NO_WORDS, 1)
        most = 2**self._total_bits - 1 if cap is None else cap
        unit = internals(self.graph).weights.exact(1, self._exponent)
        amounts, index = distinct_budgets(self.budget, self.graph.num_vertices)
        levels = (most if a == math.inf else min(Fraction(a) // unit, most) for a in amounts)
        width = self._total_bits // 64 + 1
        return native.Constraints(self.protected, to_words(levels, width)[index].ravel(), width)

    def peel(self, run: Run) -> Solution:
        """The min-max order; raises `InfeasibleError` if there is none."""
        ranks, peak, witness = native.peel(internals(self.graph).native, self.constraints, run)
        if ranks is None:
            self._explain_infeasibility(witness, run)
        return Solution(ranks, False, peak, "peeling", witness)

    def greedy(self, move_seconds: float, seconds: float, run: Run) -> Solution | None:
        """None if `seconds` run out. The local moves end after `move_seconds`."""
        found = native.quick_order(
            internals(self.graph).native, self.constraints, move_seconds, seconds, run
        )
        return None if found is None else Solution(found[0], False, found[1], "greedy")

    def spectral(self, seconds: float, run: Run) -> Solution | None:
        """The min-max order by the spectral method, or None if the time runs out."""
        found = native.spectral_min_max(
            internals(self.graph).native, self.constraints, seconds, run
        )
        if found is None:
            return None
        ranks, peak, witness = found
        if ranks is None:
            self._explain_infeasibility(witness, run)
        return Solution(ranks, False, peak, "spectral", witness)

    def cut_fields(self, edge_ids: Ids, weight: int, max_cut: int) -> dict[str, Any]:
        """The fields that all results share, from totals on the core's scale."""
        weights = internals(self.graph).weights
        return {
            "edge_ids": edge_ids,
            "edges": partial(internals(self.graph).edges_of, edge_ids),
            "weight": weights.as_weight(weight, self._exponent),
            "max_cut": weights.as_weight(max_cut, self._exponent),
            "protected": self.protected,
            "budget": self.budget,
        }

    def result(self, solution: Solution, objective: str, run: Run) -> FeedbackArcSet:
        graph, weights = self.graph, internals(self.graph).weights
        ranks, minimal, lower, method, witness = solution
        edge_ids, weight, max_cut = native.cut_of(internals(graph).native, ranks, run)
        is_min_max = objective == "max_cut"
        fields = self.cut_fields(edge_ids, weight, max_cut)
        fields.update(
            order=partial(self._order_of, ranks),
            objective=objective,
            lower=enclose(weights.exact(lower, self._exponent))[0]
            if weights.is_float
            else weights.as_weight(lower),
            optimal=lower == (max_cut if is_min_max else weight),
            minimal=minimal or len(edge_ids) == 0,
            witness=partial(internals(graph).labels_of, witness)
            if is_min_max and witness is not None
            else None,
            method=method,
        )
        return FeedbackArcSet._of(fields)

    def _order_of(self, ranks: Ids) -> list[Any]:
        order = np.empty_like(ranks)
        order[ranks] = np.arange(len(ranks))
        return internals(self.graph).labels_of(order)

    def _explain_infeasibility(self, witness: Ids, run: Run) -> NoReturn:
        graph = self.graph
        unlimited = native.Constraints(self.protected, _NO_WORDS, 1)
        ranks, _, locked_in = native.peel(internals(graph).native, unlimited, run)
        if ranks is None:
            cycle = directed_cycle(graph, self._protected_cycle(locked_in))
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

"""Protected arcs and budgets as users give them, checked."""

import math
import reprlib
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._graph import DiGraph
from .._numbers import Weight, _as_ratio, as_vector, frozen
from .._vertices import Ids
from .results import Budget

_NO_IDS: Ids = np.frombuffer(b"", dtype=np.int32)


def as_protected(graph: DiGraph, protected: Any) -> Ids:
    """Distinct edge ids, in rising order."""
    if protected is None:
        return _NO_IDS
    ids = as_vector(list(protected) if isinstance(protected, Set) else protected, "protected")
    if isinstance(ids, list) or ids.dtype.kind not in "iu":
        for item in ids:
            if isinstance(item, bool) or not isinstance(item, int | np.integer):
                raise InputError(
                    f"protected lists edge ids, which are positions in the input, "
                    f"not {reprlib.repr(item)}"
                )
        ids = np.array(ids, dtype=object)
    for edge in ids[(ids < 0) | (ids >= graph.num_edges)][:1]:
        raise InputError(
            f"protected: there is no edge {reprlib.repr(int(edge))} among {graph.num_edges}"
        )
    return frozen(np.unique(ids.astype(np.int32)))


def as_budget(graph: DiGraph, budget: Any) -> Budget:
    """A number, or an array with one for each vertex. Infinity is no limit."""
    if budget is None:
        return None
    if isinstance(budget, np.ndarray) and budget.ndim == 0:
        budget = budget.item()
    if isinstance(budget, str | bytes) or not isinstance(budget, Iterable):
        return _as_amount(budget, "the budget")
    if isinstance(budget, Mapping):
        budget = _by_vertex(graph, budget)
    amounts = as_vector(budget, "budget")
    if len(amounts) != graph.num_vertices:
        raise InputError(f"there are {len(amounts)} budgets for {graph.num_vertices} vertices")
    if isinstance(amounts, np.ndarray) and amounts.itemsize <= 8 and np.all(amounts >= 0):
        return frozen(amounts.copy())
    checked = [
        _as_amount(amount, f"the budget of vertex {reprlib.repr(label)}")
        for label, amount in zip(graph.labels, amounts, strict=True)
    ]
    return frozen(np.array(checked, dtype=object))


def distinct_budgets(budget: Budget, n: int) -> tuple[list[Weight], NDArray[np.intp]]:
    """The amounts that occur, and each vertex's index into them."""
    if isinstance(budget, np.ndarray):
        amounts, index = np.unique(budget, return_inverse=True)
        return amounts.tolist(), index
    return [math.inf if budget is None else budget], np.zeros(n, dtype=np.intp)


def _by_vertex(graph: DiGraph, budget: Mapping[Any, Any]) -> list[Any]:
    for label in set(budget).difference(graph.labels):
        raise InputError(f"budget: {reprlib.repr(label)} is not a vertex of the graph")
    return [budget.get(label, math.inf) for label in graph.labels]


def _as_amount(item: Any, subject: str) -> Weight:
    if isinstance(item, np.generic) and item.dtype.kind in "biuf":
        item = item.item()
    if isinstance(item, float | Decimal) and str(item) in ("inf", "Infinity"):
        return math.inf
    amount = Fraction(*_as_ratio(item, subject))
    if amount < 0:
        raise InputError(f"{subject} is negative")
    if isinstance(item, float):
        return item
    return amount.numerator if amount.denominator == 1 else amount

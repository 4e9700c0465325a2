"""Checks the protected arcs, budgets and preferred order that users give."""

import math
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from .._graph import DiGraph
from .._numbers import Weight, as_ratio, as_vector, first_true, frozen, keeps_subnormals
from .._vertices import Ids
from .results import Budget

ProtectedLike = ArrayLike | Iterable[int] | None
BudgetLike = Weight | Decimal | ArrayLike | Iterable[Weight] | Mapping[Any, Weight] | None
OrderLike = Iterable[Hashable] | None

NO_IDS: Ids = np.frombuffer(b"", dtype=np.int32)


def as_protected(graph: DiGraph, protected: Any) -> Ids:
    """Returns distinct edge ids, in rising order."""
    if protected is None:
        return NO_IDS
    ids = as_vector(list(protected) if isinstance(protected, Set) else protected, "protected")
    if isinstance(ids, list) or ids.dtype.kind not in "iu":
        for item in ids:
            if isinstance(item, bool) or not isinstance(item, int | np.integer):
                raise InputError(
                    f"protected lists edge ids, which are positions in the input, "
                    f"not {reprlib.repr(item)}"
                )
        ids = np.array(ids, dtype=object)
    if (place := first_true((ids < 0) | (ids >= graph.num_edges))) is not None:
        raise InputError(
            f"protected: there is no edge {reprlib.repr(int(ids[place]))} among {graph.num_edges}"
        )
    return frozen(np.unique(ids.astype(np.int32)))


@keeps_subnormals
def as_budget(graph: DiGraph, budget: Any) -> Budget:
    """Returns a number, or an array with one for each vertex. Infinity is no limit."""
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


@keeps_subnormals
def distinct_budgets(budget: Budget, n: int) -> tuple[list[Weight], NDArray[np.intp]]:
    """Returns the amounts that occur, and each vertex's index into them."""
    if isinstance(budget, np.ndarray):
        amounts, index = np.unique(budget, return_inverse=True)
        return amounts.tolist(), index
    return [math.inf if budget is None else budget], np.zeros(n, dtype=np.intp)


def to_words(numbers: Iterable[int], width: int) -> NDArray[np.uint64]:
    """Returns integers of at least 0 as rows of 64-bit words, least significant first."""
    data = b"".join(number.to_bytes(8 * width, "little") for number in numbers)
    return np.frombuffer(data, dtype=np.uint64).reshape(-1, width)


def as_preferred_ranks(graph: DiGraph, prefer: OrderLike) -> Ids:
    """Returns each vertex's place in the order, or no places at all for the input's order.

    The vertices that `prefer` leaves out come last, in the input's order.
    """
    if prefer is None:
        return NO_IDS
    if isinstance(prefer, str | bytes | Set) or not isinstance(prefer, Iterable):
        raise InputError(f"prefer lists vertices in an order, and {reprlib.repr(prefer)} does not")
    unplaced = {label: v for v, label in enumerate(graph.labels)}
    placed: dict[Hashable, int] = {}
    for label in prefer:
        try:
            placed[label] = unplaced.pop(label)
        except (KeyError, TypeError) as error:
            is_repeated = isinstance(error, KeyError) and label in placed
            fault = "is listed twice" if is_repeated else "is not a vertex of the graph"
            raise InputError(f"prefer: {reprlib.repr(label)} {fault}") from None
    return np.argsort([*placed.values(), *unplaced.values()]).astype(np.int32)


def _by_vertex(graph: DiGraph, budget: Mapping[Any, Any]) -> list[Any]:
    if unknown := set(budget).difference(graph.labels):
        raise InputError(f"budget: {reprlib.repr(unknown.pop())} is not a vertex of the graph")
    return [budget.get(label, math.inf) for label in graph.labels]


def _as_amount(item: Any, subject: str) -> Weight:
    if isinstance(item, np.generic) and item.dtype.kind in "biuf":
        item = item.item()
    if isinstance(item, float | Decimal) and str(item) in ("inf", "Infinity"):
        return math.inf
    amount = Fraction(*as_ratio(item, subject))
    if amount < 0:
        raise InputError(f"{subject} is negative")
    if isinstance(item, float):
        return item
    return amount.numerator if amount.denominator == 1 else amount

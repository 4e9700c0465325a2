"""Checks that every family's verifier uses. Nothing here calls a solver or the core."""

from collections.abc import Iterable
from fractions import Fraction
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, VerificationError
from .._graph import BaseGraph, internals
from .._interop import Attribute
from .._numbers import Numbers, enclose

# The claims of a result that have no certificate, each as a phrase such as "the lower bound". A
# check that has proven every claim returns an empty list or None.
Unchecked = list[str] | None


@singledispatch
def check(result: object, graph: Any, weight: Attribute, time: Attribute) -> Unchecked:
    """Raises `VerificationError` if the result is false. Each kind registers its own check."""
    raise InputError(f"cannot verify a {type(result).__name__}; pass the result of a solver")


def require(condition: object, reason: str) -> None:
    if not condition:
        raise VerificationError(reason)


def checked_edge_ids(graph: BaseGraph, edge_ids: Any) -> NDArray[np.int64]:
    """The ids as an array, if they are ids of the graph's edges."""
    ids = np.asarray(edge_ids)
    require(ids.ndim == 1 and (ids.dtype.kind in "iu" or not ids.size), "edge ids are not integers")
    for edge in ids[(ids < 0) | (ids >= graph.num_edges)][:1]:
        raise VerificationError(f"the graph has no edge {edge}")
    return ids.astype(np.int64)


def as_integers(numbers: Numbers) -> tuple[NDArray[Any], Fraction]:
    """The numbers as integers (int64, or Python ints for floats) and the unit that they count."""
    if not numbers.is_float:
        return numbers.values, Fraction(1, numbers.denominator)
    bits = numbers.values.view(np.int64)
    biased = (bits >> 52) & 0x7FF
    magnitudes = (bits & (2**52 - 1)) + np.where(biased > 0, 2**52, 0)
    exponents = np.maximum(biased, 1) - 1075
    lowest = int(exponents[magnitudes != 0].min(initial=0))
    shifts = np.maximum(exponents - lowest, 0).astype(object)
    return np.where(bits < 0, -magnitudes, magnitudes).astype(object) << shifts, Fraction(
        2
    ) ** lowest


def exact_total(numbers: Numbers, edge_ids: NDArray[Any]) -> Fraction:
    integers, unit = as_integers(numbers.take(edge_ids))
    values: Iterable[int] = integers.tolist()
    return sum(values) * unit


def require_weight(graph: BaseGraph, stated: Any, total: Fraction, what: str) -> None:
    """A stated weight is the exact total, or for float weights the float nearest to it."""
    expected = enclose(total)[1] if internals(graph).weights.is_float else total
    require(stated == expected, f"{what} is stated as {stated}, but its edges add up to {expected}")

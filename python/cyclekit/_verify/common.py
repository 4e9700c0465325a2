"""What the checks of every family use. Nothing here calls a solver or the core."""

from fractions import Fraction
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, VerificationError
from .._graph import BaseGraph, internals
from .._interop import Attribute, GraphLike
from .._numbers import Numbers, first_true
from .rounding import exactly, rounded

# The claims of a result that have no certificate, each as a phrase such as "the lower bound". A
# check that has proven every claim returns an empty list or None.
Unchecked = list[str] | None


@singledispatch
def check(result: object, graph: GraphLike, weight: Attribute, time: Attribute) -> Unchecked:
    """Raises `VerificationError` if the result is false. Each kind registers its own check."""
    raise InputError(f"cannot verify a {type(result).__name__}; pass the result of a solver")


def require(condition: object, reason: str) -> None:
    """Raises `VerificationError` with this reason unless the condition holds."""
    if not condition:
        raise VerificationError(reason)


def checked_edge_ids(graph: BaseGraph, edge_ids: Any) -> NDArray[np.int64]:
    """Returns the ids as an array, if they are ids of the graph's edges."""
    ids = np.asarray(edge_ids)
    require(ids.ndim == 1 and (ids.dtype.kind in "iu" or not ids.size), "edge ids are not integers")
    if (place := first_true((ids < 0) | (ids >= graph.num_edges))) is not None:
        raise VerificationError(f"the graph has no edge {ids[place]}")
    return ids.astype(np.int64)


def as_integers(numbers: Numbers) -> tuple[NDArray[Any], Fraction]:
    """Returns the numbers as integers, and the unit that those count.

    Exact numbers give int64. Floats give Python ints, and the unit is the greatest power of two, up
    to 1, that divides them all.
    """
    if not numbers.is_float:
        return numbers.values, Fraction(1, numbers.denominator)
    bits = numbers.values.view(np.int64)
    biased = (bits >> 52) & 0x7FF
    magnitudes = (bits & (2**52 - 1)) + np.where(biased > 0, 2**52, 0)
    # The lowest set bit of a magnitude is a power of two, whose exponent counts the trailing zeros.
    zeros = np.maximum(np.frexp(magnitudes & -magnitudes)[1] - 1, 0)
    magnitudes >>= zeros
    exponents = np.maximum(biased, 1) - 1075 + zeros
    lowest = int(exponents[magnitudes != 0].min(initial=0))
    shifts = np.maximum(exponents - lowest, 0).astype(object)
    integers = np.where(bits < 0, -magnitudes, magnitudes).astype(object) << shifts
    return integers, Fraction(1, 1 << -lowest)


def exact_total(numbers: Numbers, edge_ids: NDArray[Any]) -> Fraction:
    """Returns the sum of these edges' numbers."""
    integers, unit = as_integers(numbers.take(edge_ids))
    total: int = sum(integers.tolist())
    return total * unit


def require_weight(graph: BaseGraph, stated: Any, total: Fraction, what: str) -> None:
    """Requires a stated weight to be the exact total, or for float weights the nearest float."""
    expected = rounded(total).nearest if internals(graph).weights.is_float else total
    if exactly(stated) != exactly(expected):
        raise VerificationError(f"{what} is stated as {stated}, but its edges add up to {expected}")

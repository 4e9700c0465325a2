"""The dual side of an optimal cycle's proof, in exact arithmetic."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._numbers import Numbers
from .common import as_integers, require

# Arcs checked at once, which bounds the memory that Python's integers take.
_BLOCK = 1 << 16
# No solver's denominator comes near this; a forged one could grow without end.
_MAX_DENOMINATOR_BITS = 1 << 14


def as_fraction(number: Any, what: str) -> Fraction:
    """A finite int, float or Fraction, exactly."""
    finite = isinstance(number, float) and math.isfinite(number)
    require(
        finite or isinstance(number, int | np.integer | Fraction), f"{what} is not a finite number"
    )
    return Fraction(int(number) if isinstance(number, np.integer) else number)


def as_potentials(potentials: Any, n: int) -> NDArray[Any]:
    """The potentials as an array, of floats or of objects, if there is one for each vertex."""
    floats = isinstance(potentials, np.ndarray) and potentials.dtype.kind == "f"
    array = np.asarray(potentials, dtype=np.float64 if floats else object)
    require(array.shape == (n,), f"there must be one potential for each of the {n} vertices")
    return array


class Potentials:
    """One exact number for each vertex, held as integers that count one unit."""

    def __init__(self, potentials: Any, n: int) -> None:
        array = as_potentials(potentials, n)
        if array.dtype.kind == "f":
            require(np.isfinite(array).all(), "a potential is not a finite number")
            integers, self._unit = as_integers(Numbers(array))
        else:
            integers, self._unit = _over_one_denominator(array.tolist())
        self._largest = _largest(integers)
        self._integers = integers.astype(np.int64 if self._largest < 2**62 else object)

    def first_violation(
        self,
        sources: NDArray[Any],
        targets: NDArray[Any],
        weights: Numbers,
        times: Numbers | None,
        bound: Fraction,
        maximize: bool,
    ) -> int | None:
        """The first arc with ``w + p[u] - p[v] < bound * t``, or with > for a maximum."""
        for start in range(0, len(sources), _BLOCK):
            block = slice(start, start + _BLOCK)
            drops = self._integers[sources[block]] - self._integers[targets[block]]
            durations, time_unit = np.ones(len(drops), dtype=np.int64), Fraction(1)
            if times is not None:
                durations, time_unit = as_integers(Numbers(times.values[block], times.denominator))
            slack = _combine(
                as_integers(Numbers(weights.values[block], weights.denominator)),
                (drops, self._unit),
                (durations, -bound * time_unit),
            )
            for arc in np.flatnonzero(slack > 0 if maximize else slack < 0)[:1]:
                return start + int(arc)
        return None


def _largest(integers: NDArray[Any]) -> int:
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))


def _combine(*terms: tuple[NDArray[Any], Fraction]) -> NDArray[Any]:
    """A positive multiple of the sum of integers * unit, in int64 where that cannot overflow."""
    common = math.lcm(*(unit.denominator for _, unit in terms))
    scaled = [(integers, int(unit * common)) for integers, unit in terms]
    fits = sum((_largest(integers) + 1) * (abs(factor) + 1) for integers, factor in scaled) < 2**63
    first, *others = (k.astype(np.int64 if fits else object) * factor for k, factor in scaled)
    total: NDArray[Any] = sum(others, first)
    return total


def _over_one_denominator(numbers: list[Any]) -> tuple[NDArray[Any], Fraction]:
    if not set(map(type, numbers)) <= {int, Fraction}:
        numbers = [as_fraction(number, "a potential") for number in numbers]
    common = 1
    for denominator in {number.denominator for number in numbers}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _MAX_DENOMINATOR_BITS:
            raise VerificationError("the potentials have no common denominator of a sane size")
    integers = (number.numerator * (common // number.denominator) for number in numbers)
    return np.fromiter(integers, dtype=object, count=len(numbers)), Fraction(1, common)

"""The logarithms of a graph's weights, as integers with a proven error."""

import decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._core import mean as _native
from .._errors import InputError
from .._graph import BaseGraph, DiGraph, internals
from .._numbers import enclose, first_true

# `exp` is taken to this many digits, which Decimal rounds correctly. Its argument is rounded too,
# and the two together err by less than this share of the result.
_DIGITS = 40
_EXP_ERROR = Fraction(1, 10**35)
# Beyond e to this power, of either sign, all numbers round to the same floats.
_LARGEST_POWER = Fraction(800)
# At the core's finest unit, logarithms fit in int64 up to this power of two. Each bit less of
# precision doubles that range.
_FINEST_RANGE = 1200


class Logarithms(NamedTuple):
    """For each arc, ``log(weight * denominator) / unit``, with an error of less than 1."""

    values: NDArray[np.int64]
    unit: Fraction
    denominator: int

    def denominator_log(self) -> int:
        """Returns ``log(denominator) / unit``, with an error of less than 1."""
        return round(Fraction(_context().ln(self.denominator)) / self.unit)

    def enclose_exp(self, mean: Fraction) -> tuple[float, float, float]:
        """Returns a lower bound, an estimate and an upper bound for a geometric mean of weights.

        `mean` is the mean of their `values`.
        """
        lower = _exp((mean - 1) * self.unit) * (1 - _EXP_ERROR)
        upper = _exp((mean + 1) * self.unit) * (1 + _EXP_ERROR)
        return (
            enclose(lower / self.denominator)[0],
            enclose(_exp(mean * self.unit) / self.denominator)[1],
            enclose(upper / self.denominator)[2],
        )


def require_positive(graph: BaseGraph, wide: NDArray[np.object_] | None, question: str) -> None:
    """Raises `InputError` unless all weights are positive, which `question` is said to need."""
    data = internals(graph)
    if (edge := first_true((data.weights.signs() if wide is None else wide) <= 0)) is not None:
        raise InputError(
            f"{data.name_edge(edge)}: {question} needs positive weights; "
            "leave out arcs of weight 0, as DiGraph.from_dense(matrix, absent=0) does"
        )


def logarithms(graph: DiGraph, wide: NDArray[np.object_] | None, run: Run) -> Logarithms:
    """Takes the logarithms of what `as_wide_digraph` returned, or raises `InputError`."""
    require_positive(graph, wide, "a geometric mean")
    data = internals(graph)
    if wide is None:
        values = _native.log_weights(data.native, run)
        return Logarithms(values, Fraction(1, 2**_native.LOG_BITS), data.weights.denominator)
    parts: Any = np.frompyfunc(_leading_bits, 1, 2)(wide)
    mantissas, exponents = parts[0].astype(np.uint64), parts[1].astype(np.int32)
    largest = int(np.abs(exponents).max()) + 64
    bits = _native.LOG_BITS - ((largest - 1) // _FINEST_RANGE).bit_length()
    return Logarithms(_native.fixed_logs(mantissas, exponents, bits), Fraction(1, 2**bits), 1)


def _leading_bits(number: Fraction) -> tuple[int, int]:
    """Returns a mantissa of 63 or 64 bits and its exponent of two.

    The bits that are cut off change the logarithm by under 2**-62. The core's own error is below
    0.7 units, so the sum stays below one.
    """
    top, bottom = number.numerator, number.denominator
    exponent = top.bit_length() - bottom.bit_length() - 63
    return (top << max(-exponent, 0)) // (bottom << max(exponent, 0)), exponent


def _context() -> decimal.Context:
    return decimal.Context(
        prec=_DIGITS, rounding=decimal.ROUND_HALF_EVEN, Emin=-9999, Emax=9999, traps=[]
    )


def _exp(power: Fraction) -> Fraction:
    context = _context()
    power = max(-_LARGEST_POWER, min(power, _LARGEST_POWER))
    return Fraction(context.exp(context.divide(power.numerator, power.denominator)))

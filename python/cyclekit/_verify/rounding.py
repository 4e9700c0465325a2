"""Conversions between floats and Fractions, done on the floats' bits.

They use no floating-point operation, so neither the rounding mode nor flush-to-zero affects them.
They share no code with the solvers' rounding, which they are there to check.
"""

import math
import struct
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

_FRACTION_BITS = 52
_LEAST_EXPONENT = -1074  # the least positive float is 2**-1074
_SIGN = 1 << 63
_INFINITY = 0x7FF << _FRACTION_BITS


class Rounded(NamedTuple):
    """One number rounded in three directions. Beyond the floats, the outer ones are infinite."""

    down: float
    nearest: float
    up: float


def exactly(number: Any) -> Any:
    """Returns a finite float as a Fraction, and anything else as it is.

    Compare floats through this: with flush-to-zero set, Python takes every subnormal for 0.
    """
    if not isinstance(number, float | np.floating) or not math.isfinite(number):
        return number
    if not isinstance(number, float):
        return Fraction(*number.as_integer_ratio())
    (bits,) = struct.unpack("<Q", struct.pack("<d", number))
    scale = max(((bits & ~_SIGN) >> _FRACTION_BITS) - 1, 0)
    digits = (bits & ~_SIGN) - (scale << _FRACTION_BITS)
    return Fraction((-digits if bits & _SIGN else digits) << scale, 1 << -_LEAST_EXPONENT)


def rounded(value: Fraction) -> Rounded:
    """Returns the floats around a number. A tie for the nearest goes to the even one."""
    top, bottom = abs(value.numerator), value.denominator
    # The exponent of the last digit is first taken one too low, at most.
    exponent = max(top.bit_length() - bottom.bit_length() - _FRACTION_BITS - 1, _LEAST_EXPONENT)
    top, bottom = top << max(-exponent, 0), bottom << max(exponent, 0)
    if top >= bottom << (_FRACTION_BITS + 1):
        exponent, bottom = exponent + 1, bottom * 2
    digits, rest = divmod(top, bottom)
    # The bit patterns of the positive floats are consecutive integers.
    below = ((exponent - _LEAST_EXPONENT) << _FRACTION_BITS) + digits if digits else 0
    patterns = [
        min(below, _INFINITY - 1),
        min(below + (2 * rest + below % 2 > bottom), _INFINITY),
        min(below + (rest > 0), _INFINITY),
    ]
    if value < 0:
        patterns = [pattern | _SIGN for pattern in reversed(patterns)]
    return Rounded(*struct.unpack("<3d", struct.pack("<3Q", *patterns)))

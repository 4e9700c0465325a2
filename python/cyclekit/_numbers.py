"""Weights and times that keep their kind: integers, exact fractions or floats."""

import functools
import math
import numbers
import operator
import reprlib
import struct
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

Weight = int | Fraction | float
# A numerator and a positive denominator.
Ratio = tuple[int, int]

INT64_RANGE = range(-(2**63), 2**63)
# Every integer up to this magnitude is a float.
_EXACT_FLOAT_LIMIT = 2**53
# A Decimal is refused beyond this power of ten, before its digits are written out.
_MAX_DECIMAL_EXPONENT = 1000
_LEAST_SUBNORMAL: float = struct.unpack("<d", struct.pack("<q", 1))[0]


class EdgeError(InputError):
    """One edge is not valid. Code that knows the edge's labels catches this, and adds them."""

    def __init__(self, edge: int, problem: str) -> None:
        super().__init__(edge, problem)
        self.edge = edge
        self.problem = problem

    def __str__(self) -> str:
        return f"edge {self.edge}: {self.problem}"


class TooWideError(EdgeError):
    """The numbers are valid, but do not fit in int64 over one denominator."""

    ratios: list[Ratio]


def keeps_subnormals(function: Callable[P, T]) -> Callable[P, T]:
    """Makes a function run with the processor's flush-to-zero mode off.

    Importing a library that was built with ``-ffast-math`` can turn that mode on. Python and NumPy
    then compare, convert and print every float below 2.3e-308 as zero.
    """

    @functools.wraps(function)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        if _LEAST_SUBNORMAL + _LEAST_SUBNORMAL > 0:
            return function(*args, **kwargs)
        return _core.call_in_default_float_mode(lambda: function(*args, **kwargs))

    return guarded


class Numbers(NamedTuple):
    """One number for each edge: ``values / denominator``.

    `values` is int64 or float64. The denominator of floats is 1.
    """

    values: NDArray[Any]
    denominator: int = 1

    @property
    def is_float(self) -> bool:
        return self.values.dtype.kind == "f"

    def to_array(self) -> NDArray[Any]:
        """Returns the numbers as users see them: int64, float64, or objects of type Fraction."""
        if self.denominator == 1:
            return self.values
        return fraction_array(self.values.tolist(), Fraction(1, self.denominator))

    def signs(self) -> NDArray[np.int64]:
        """Returns -1, 0 or 1 for each number. It reads the bits, so no float mode affects it."""
        bits = self.values.view(np.int64)
        return np.sign(bits) * (bits << 1 != 0) if self.is_float else np.sign(bits)

    def take(self, edge_ids: NDArray[Any]) -> "Numbers":
        return Numbers(self.values[edge_ids], self.denominator)

    def exact(self, integer: int, exponent: int = 0, divisor: int = 1) -> Fraction:
        """Returns the number that a stored ``integer * 2**exponent / divisor`` stands for."""
        if exponent >= 0:
            return Fraction(integer << exponent, self.denominator * divisor)
        return Fraction(integer, self.denominator * divisor << -exponent)

    def as_weight(self, integer: int, exponent: int = 0) -> Weight:
        """Returns `exact` in these numbers' own kind, which for floats is the nearest float."""
        if self.is_float:
            return enclose(self.exact(integer, exponent))[1]
        return integer if self.denominator == 1 else Fraction(integer, self.denominator)

    def as_lower_bound(self, integer: int, exponent: int) -> Weight:
        """Does what `as_weight` does, but rounds a float down."""
        return (
            enclose(self.exact(integer, exponent))[0] if self.is_float else self.as_weight(integer)
        )


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Makes the array read-only, and returns it."""
    array.flags.writeable = False
    return array


def first_true(mask: NDArray[Any]) -> int | None:
    """Returns the position of the first true entry of a boolean vector, or None if none is true.

    Checks use it to name the first bad edge: ``if (edge := first_true(bad)) is not None``.
    """
    if not mask.size:
        return None
    position = int(mask.argmax())
    return position if mask[position] else None


def python_integers(integers: NDArray[Any]) -> list[int]:
    """Converts an array from the core, which holds int64 or wider little-endian integers."""
    items: list[Any] = integers.tolist()
    if integers.dtype.kind == "i":
        return items
    return [int.from_bytes(item, "little", signed=True) for item in items]


def fraction_array(integers: Sequence[int], unit: Fraction) -> NDArray[np.object_]:
    """Returns a read-only array of each integer times `unit`."""
    fractions = {k: Fraction(k * unit.numerator, unit.denominator) for k in set(integers)}
    array = np.fromiter(map(fractions.__getitem__, integers), dtype=object, count=len(integers))
    return frozen(array)


def enclose(value: Fraction) -> tuple[float, float, float]:
    """Returns `value` rounded down, to nearest and up, whatever the caller's rounding mode."""
    numerator, denominator = value.numerator, value.denominator
    if numerator == 0:
        return 0.0, 0.0, 0.0
    # The core rounds a quotient of 55 or 56 bits, whose last bit says if more would follow.
    exponent = numerator.bit_length() - denominator.bit_length() - 55
    digits, rest = divmod(abs(numerator) << max(-exponent, 0), denominator << max(exponent, 0))
    beyond_floats = 2000
    exponent = max(-beyond_floats, min(exponent, beyond_floats))
    bounds = _core.enclose_digits(digits | (rest != 0), exponent, numerator < 0)
    return bounds["lower"], bounds["nearest"], bounds["upper"]


def as_vector(values: Any, what: str) -> NDArray[Any] | list[Any]:
    """Returns a one-dimensional array where `values` has a numeric dtype, and a list otherwise.

    Lists do not go through NumPy, which would round a large integer that stands beside a float.
    """
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        values = values.tolist()  # a masked entry becomes None
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise InputError(f"{what} must be one-dimensional, not of shape {array.shape}")
        return array if array.dtype.kind in "biuf" else list(array)
    if isinstance(values, str | bytes | dict | set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a sequence or an array, not {type(values).__name__}")
    return values if isinstance(values, list) else list(values)


@keeps_subnormals
def as_numbers(values: Any, what: str = "weight") -> Numbers:
    """Converts without loss, or raises `EdgeError`. The core refuses NaN and infinite floats."""
    if isinstance(values, Numbers):
        return values
    vector = as_vector(values, f"{what}s")
    if isinstance(vector, np.ndarray):
        if vector.dtype.kind == "f" and vector.dtype.itemsize <= 8:
            return Numbers(vector.astype(np.float64, copy=False))
        kind = vector.dtype.kind
        if kind in "bi" or (kind == "u" and vector.max(initial=0).item() in INT64_RANGE):
            return Numbers(vector.astype(np.int64, copy=False))
        vector = list(vector)
    return _from_objects(vector, what)


def _from_objects(items: list[Any], what: str) -> Numbers:
    kinds = set(map(type, items))
    integer_kinds = {kind for kind in kinds if issubclass(kind, int | np.signedinteger | np.bool_)}
    integer_kinds.discard(np.timedelta64)
    if kinds == integer_kinds:
        try:
            return Numbers(np.array(items, dtype=np.int64))
        except OverflowError:
            pass  # the general path names the edge
    elif kinds - integer_kinds <= {float, np.float64, np.float32, np.float16} and (
        not integer_kinds
        or all(abs(int(k)) <= _EXACT_FLOAT_LIMIT for k in items if type(k) in integer_kinds)
    ):
        return Numbers(np.array(items, dtype=np.float64))

    ratios = _as_ratios(items, kinds, f"the {what}")
    if any(issubclass(kind, float | np.floating) for kind in kinds):
        bounds = [enclose(Fraction(*ratio)) for ratio in ratios]
        if all(lower == upper for lower, _, upper in bounds):
            return Numbers(np.array([lower for lower, _, _ in bounds]))
    return _over_one_denominator(ratios, what)


def _as_ratios(items: list[Any], kinds: set[type], subject: str) -> list[Ratio]:
    if all(issubclass(kind, int | Fraction | Decimal) for kind in kinds):
        decimals = [item for item in items if isinstance(item, Decimal)]
        exponent = max(map(abs, map(Decimal.adjusted, decimals)), default=0)
        if exponent <= _MAX_DECIMAL_EXPONENT and all(map(Decimal.is_finite, decimals)):
            return list(map(operator.methodcaller("as_integer_ratio"), items))
    ratios: list[Ratio] = []
    try:
        for item in items:
            ratios.append(as_ratio(item, subject))
    except InputError as error:
        raise EdgeError(len(ratios), str(error)) from None
    return ratios


def as_ratio(item: Any, subject: str) -> Ratio:
    """Returns a real number exactly. `subject` is what the message of an error calls it."""
    if isinstance(item, numbers.Rational) and not isinstance(item, np.timedelta64):
        return int(item.numerator), int(item.denominator)
    if item is None:
        raise InputError(f"{subject} is missing")
    if not isinstance(item, float | np.floating | Decimal):
        raise InputError(f"{subject} is {reprlib.repr(item)}, which is not a real number")
    if isinstance(item, Decimal) and item and abs(item.adjusted()) > _MAX_DECIMAL_EXPONENT:
        raise InputError(f"{subject} has an exponent beyond the limit of {_MAX_DECIMAL_EXPONENT}")
    try:
        return item.as_integer_ratio()
    except OverflowError:
        raise InputError(f"{subject} is infinite") from None
    except ValueError:
        raise InputError(f"{subject} is NaN") from None


def _over_one_denominator(ratios: list[Ratio], what: str) -> Numbers:
    def too_wide(edge: int) -> TooWideError:
        scale = "" if denominator == 1 else f" over the common denominator of all {what}s"
        error = TooWideError(
            edge,
            f"the {what} does not fit in a 64-bit integer{scale}; "
            f"round the {what}s, or pass them all as floats",
        )
        error.ratios = ratios
        return error

    bottoms = list(map(operator.itemgetter(1), ratios))
    # Beyond this denominator the first nonzero number cannot fit, so there the growth is stopped.
    limit = next((bottom for top, bottom in ratios if top), 1) << 63
    denominator = 1
    for bottom in dict.fromkeys(bottoms):
        denominator = math.lcm(denominator, bottom)
        if denominator > limit:
            raise too_wide(bottoms.index(bottom))
    integers = [top * (denominator // bottom) for top, bottom in ratios]
    try:
        return Numbers(np.array(integers, dtype=np.int64), denominator)
    except OverflowError:
        raise too_wide(next(e for e, k in enumerate(integers) if k not in INT64_RANGE)) from None

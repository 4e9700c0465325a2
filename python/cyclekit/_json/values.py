"""How a JSON value is read as each type that the field of a result may have."""

import re
import typing
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._graph_data import Edge
from .._io.labels import label_from_json
from .._numbers import Weight

T = TypeVar("T")

# Exact sums of floats have under 700 digits.
MAX_DIGITS = 2000
_FRACTION = re.compile(rf"(-?[0-9]{{1,{MAX_DIGITS}}})(?:/([1-9][0-9]{{0,{MAX_DIGITS - 1}}}))?")
_INFINITIES = ("inf", "-inf")


class Reader(NamedTuple):
    """Converts a JSON value, or raises `TypeError` or `ValueError` if it is not as expected."""

    expected: str
    convert: Callable[[Any], Any]


def reader_of(annotation: Any) -> Reader:
    """Returns the reader of a type of the table below, or of a list of one."""
    if annotation not in _READERS and typing.get_origin(annotation) is list:
        return list_reader(reader_of(typing.get_args(annotation)[0]))
    return _READERS[annotation]


def list_reader(item: Reader) -> Reader:
    """Returns the reader of a list of such items."""
    expected = f"a list in which each item is {item.expected}"
    return Reader(expected, lambda value: list(map(item.convert, typed(value, list))))


def typed(value: Any, kind: type[T]) -> T:
    """Returns the value if it has exactly this type, so that true does not pass for 1."""
    if type(value) is not kind:
        raise TypeError(kind)
    return value


def _number(value: Any) -> Weight:
    if value in _INFINITIES:
        return float(value)
    if isinstance(value, str) and (match := _FRACTION.fullmatch(value)):
        return Fraction(int(match[1]), int(match[2] or 1))
    return value if type(value) is float else typed(value, int)


def _real(value: Any) -> float:
    """Takes integers too, because tools that rewrite JSON turn 2.0 into 2."""
    return float(value if value in _INFINITIES or type(value) is int else typed(value, float))


def _reals(value: Any) -> NDArray[np.float64]:
    return np.array(list(map(_real, typed(value, list))), dtype=np.float64)


def _numbers(value: Any) -> NDArray[Any]:
    """Returns an array of Fractions if the list holds strings, and otherwise of floats."""
    if str not in set(map(type, typed(value, list))):
        return _reals(value)
    fractions = {item: Fraction(_number(typed(item, str))) for item in set(value)}
    return np.array([fractions[item] for item in value], dtype=object)


def _integers(value: Any) -> NDArray[np.int64]:
    if not set(map(type, typed(value, list))) <= {int}:
        raise TypeError(int)
    return np.array(value, dtype=np.int64)


def _label(value: Any) -> Hashable:
    label: Hashable = label_from_json(value)
    hash(label)
    return label


_WEIGHT = Reader('a number, or a fraction such as "7/3"', _number)
_INTEGERS = Reader("a list of 64-bit integers", _integers)
_READERS: dict[Any, Reader] = {
    bool: Reader("true or false", lambda value: typed(value, bool)),
    int: Reader("an integer", lambda value: typed(value, int)),
    str: Reader("a string", lambda value: typed(value, str)),
    float: Reader("a number", _real),
    Fraction: Reader('a fraction such as "7/3"', lambda value: Fraction(_number(value))),
    Weight: _WEIGHT,
    # A command takes one budget for all vertices, so a file never holds an array of them.
    Weight | NDArray[Any]: _WEIGHT,
    Hashable: Reader("a vertex's label", _label),
    Edge: Reader("a list of labels", _label),
    # Integers of every width are read as int64, so that a forged one cannot wrap around.
    NDArray[np.int8]: _INTEGERS,
    NDArray[np.int32]: _INTEGERS,
    NDArray[np.int64]: _INTEGERS,
    NDArray[np.float64]: Reader("a list of numbers", _reals),
    NDArray[Any]: Reader('a list of numbers, or of fractions such as "7/3"', _numbers),
}

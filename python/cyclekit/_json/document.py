"""Results as JSON, format version 1, which docs/json.md specifies.

A stored format: fields may be added, but none is renamed, dropped or given another meaning.
"""

import json
import math
import re
import reprlib
from collections.abc import Callable, Collection, Hashable, Iterable
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._io.labels import label_from_json
from .._io.text import name_of, open_text
from .._numbers import Weight
from .._results import Cycle

T = TypeVar("T")

FORMAT = "cyclekit-result"
VERSION = 1
CYCLE_FIELDS = ("weight", "vertices", "edge_ids", "edges")

# Exact sums of floats have under 700 digits.
MAX_DIGITS = 2000
_FRACTION = re.compile(rf"(-?[0-9]{{1,{MAX_DIGITS}}})(?:/([1-9][0-9]{{0,{MAX_DIGITS - 1}}}))?")
_INFINITIES = ("inf", "-inf")


def print_result(command: str, described_input: dict[str, Any], fields: dict[str, Any]) -> None:
    """Prints one field a line, all in ASCII, and nothing unless all of it can be encoded."""
    document = {"format": FORMAT, "version": VERSION, "command": command, "input": described_input}
    lines = [f'  "{name}": {_encode(value)}' for name, value in (document | fields).items()]
    print("{", ",\n".join(lines), "}", sep="\n")


def _encode(value: Any) -> str:
    try:
        return json.dumps(value, allow_nan=False, default=_plain)
    except ValueError:  # JSON has no infinity; they are too rare to look for in advance
        return json.dumps(_spell_infinities(value), allow_nan=False, default=_plain)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def _spell_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _spell_infinities(item) for name, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return list(map(_spell_infinities, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def pick_fields(result: object, names: Iterable[str]) -> dict[str, Any]:
    """These attributes of a result, each None if there is no result."""
    return {name: None if result is None else getattr(result, name) for name in names}


def load_result(path: str) -> "Fields":
    """The top level of a result file, whose format and version have been checked."""
    name = name_of(path)
    try:
        with open_text(path) as text:
            content = text.document().decode()
        values = json.loads(content, object_pairs_hook=_without_repeats, parse_constant=_refuse)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{name}: its lists are nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{name}: {str(error).partition(';')[0]}") from None
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        raise InputError(f"{name}: this is not a result that cyclekit printed with --json")
    fields = Fields(values, f"{name}: the field ")
    if (version := fields.integer("version")) != VERSION:
        raise InputError(
            f"{name}: the format's version is {reprlib.repr(version)}, but this cyclekit reads "
            f"only {VERSION}"
        )
    return fields


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A reader that took the first of two values would trust one that was never verified."""
    if len(values := dict(pairs)) != len(pairs):
        raise ValueError("a field is repeated")
    return values


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not valid JSON")


class Fields:
    """One JSON object of a result file, which anyone may have written.

    Each getter raises `InputError` if the field is missing or of another type. Whether the values
    are true is for the verifier to say.
    """

    def __init__(self, values: dict[str, Any], place: str) -> None:
        self._values = values
        self._place = place

    def has(self, name: str) -> bool:
        """Whether the field is there and is not null."""
        return self._values.get(name) is not None

    def _get(self, name: str, expected: str, convert: Callable[[Any], T]) -> T:
        if name not in self._values:
            raise InputError(f"{self._place}{name} is missing")
        try:
            return convert(self._values[name])
        except (TypeError, ValueError, OverflowError, RecursionError):
            raise InputError(f"{self._place}{name} must be {expected}") from None

    def flag(self, name: str) -> bool:
        return self._get(name, "true or false", lambda value: _typed(value, bool))

    def integer(self, name: str) -> int:
        return self._get(name, "an integer", lambda value: _typed(value, int))

    def text(self, name: str) -> str:
        return self._get(name, "a string", lambda value: _typed(value, str))

    def choice(self, name: str, choices: Collection[str]) -> str:
        known = list(choices)
        return self._get(name, f"one of {', '.join(known)}", lambda v: known[known.index(v)])

    def number(self, name: str) -> Weight:
        """An integer, a float, or a Fraction from a string such as "7/3"."""
        return self._get(name, 'a number, or a fraction such as "7/3"', _number)

    def fraction(self, name: str) -> Fraction:
        return self._get(name, 'a fraction such as "7/3"', lambda v: Fraction(_number(v)))

    def real(self, name: str) -> float:
        """A float. Tools that rewrite JSON turn 2.0 into 2."""
        return self._get(name, "a number", _real)

    def numbers(self, name: str) -> NDArray[Any]:
        """An array of Fractions if the list holds strings, and otherwise of floats."""
        return self._get(name, 'a list of numbers, or of fractions such as "7/3"', _numbers)

    def ids(self, name: str) -> NDArray[Any]:
        return self._get(name, "a list of 64-bit integers", _ids)

    def label(self, name: str) -> Hashable:
        return self._get(name, "a vertex's label", _label)

    def labels(self, name: str) -> list[Any]:
        """Labels, or edges as tuples of labels."""
        return self._get(name, "a list of labels", lambda v: list(map(_label, _typed(v, list))))

    def cycle(self) -> Cycle:
        """The cycle whose `CYCLE_FIELDS` this object has."""
        return Cycle(
            vertices=self.labels("vertices"),
            edge_ids=self.ids("edge_ids"),
            edges=self.labels("edges"),
            weight=self.number("weight"),
        )

    def record(self, name: str) -> "Fields":
        """The object in a field, or an empty one if the field is missing."""
        values = self._get(name, "an object", lambda v: _typed(v, dict)) if self.has(name) else {}
        return Fields(values, f"{self._place}{name}.")

    def records(self, name: str) -> list["Fields"]:
        items = self._get(
            name, "a list of objects", lambda v: [_typed(i, dict) for i in _typed(v, list)]
        )
        return [Fields(item, f"{self._place}{name}[{k}].") for k, item in enumerate(items)]

    def scalars(self, names: Collection[str]) -> dict[str, Any]:
        """Those of the fields that are there, each a string, true, false or null."""
        return {
            name: self._get(
                name,
                "a string",
                lambda v: v if v is None or isinstance(v, bool) else _typed(v, str),
            )
            for name in names
            if name in self._values
        }


def _typed(value: Any, kind: type[T]) -> T:
    if type(value) is not kind:
        raise TypeError(kind)
    return value


def _number(value: Any) -> Weight:
    if value in _INFINITIES:
        return float(value)
    if isinstance(value, str) and (match := _FRACTION.fullmatch(value)):
        return Fraction(int(match[1]), int(match[2] or 1))
    return value if type(value) is float else _typed(value, int)


def _real(value: Any) -> float:
    return float(value if value in _INFINITIES or type(value) is int else _typed(value, float))


def _numbers(value: Any) -> NDArray[Any]:
    items = _typed(value, list)
    if str not in set(map(type, items)):
        return np.array(list(map(_real, items)), dtype=np.float64)
    fractions = {item: Fraction(_number(_typed(item, str))) for item in set(items)}
    return np.array([fractions[item] for item in items], dtype=object)


def _ids(value: Any) -> NDArray[np.int64]:
    if not set(map(type, _typed(value, list))) <= {int}:
        raise TypeError(int)
    return np.array(value, dtype=np.int64)


def _label(value: Any) -> Hashable:
    label: Hashable = label_from_json(value)
    hash(label)
    return label

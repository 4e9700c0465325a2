"""Parses JSON without rounding a decimal or losing a repeated key, and tests its values' types."""

import decimal
import json
import re
import reprlib
from collections import Counter
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np

from ...._columns import has_end_names
from ...._core.io import MAX_COLUMNS
from ...._errors import InputError
from ...errors import LineError
from ...labels import decode_document
from ...reading import Report
from ...streams.text import Text

_MAX_DIGITS = 2000
_MAX_EXPONENT = 400
_VALUE_START = re.compile(r"\S")


def parse_json(text: Text, report: Report) -> Any:
    """Returns the one value of the text, or a list of them if it has one on each line."""
    try:
        document = text.document().decode()
    except UnicodeDecodeError:
        document = decode_document(text, report)
    values = _decode_values(document)
    # `json` keeps only the last value of a repeated key, which would lose edges. Looking at every
    # object doubles the time, so that is done only if there may be more colons than kept keys.
    characters = np.frombuffer(text.head, np.uint8)
    before_colons = characters[:-1][characters[1:] == ord(":")]
    colons = int(np.isin(before_colons, list(b'" \t\n\r')).sum())
    if _count_keys(values, colons) < colons:
        _decode_values(document, _refuse_repeats)
    is_one_record = isinstance(values[0], dict) and is_edge_record(values[0])
    return values if len(values) > 1 or is_one_record else values[0]


def _decode_values(document: str, on_object: Callable[[Any], Any] | None = None) -> list[Any]:
    # The context refuses a number that would need rounding or is far beyond the range of a float.
    exact = decimal.Context(_MAX_DIGITS, Emin=-_MAX_EXPONENT, Emax=_MAX_EXPONENT)
    exact.traps[decimal.Rounded] = exact.traps[decimal.Subnormal] = True
    decoder = json.JSONDecoder(object_pairs_hook=on_object, parse_float=exact.create_decimal)
    values: list[Any] = []
    position = 0
    try:
        while (start := _VALUE_START.search(document, position)) or not values:
            value, position = decoder.raw_decode(document, start.start() if start else position)
            values.append(value)
    except json.JSONDecodeError as error:
        is_cut_off = error.pos >= len(document.rstrip()) or error.msg.startswith("Unterminated")
        hint = "; is the file cut off?" if is_cut_off else ""
        raise LineError(error.lineno, f"not valid JSON: {error.msg}{hint}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError(
            f"a number is beyond the limit of {_MAX_DIGITS} digits, or the range of a float"
        ) from None
    return values


def _count_keys(level: list[Any], enough: int) -> int:
    """Counts the keys of all objects, level by level, until there are enough."""
    count = 0
    while level:
        objects = [value for value in level if type(value) is dict]
        if (count := count + sum(map(len, objects))) >= enough:
            break
        lists = (value for value in level if type(value) is list)
        level = list(chain.from_iterable(chain(lists, map(dict.values, objects))))
    return count


def _refuse_repeats(pairs: list[tuple[str, Any]]) -> None:
    if len(dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {reprlib.repr(key)} is repeated in one object; join its values")


def is_edge_record(record: dict[str, Any]) -> bool:
    is_flat = not any(isinstance(value, list | dict) for value in record.values())
    return is_flat and len(record) <= MAX_COLUMNS and has_end_names(list(record))


def are_all(values: Any, kind: type) -> bool:
    return set(map(type, values)) == {kind}


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []

"""Writes and reads a result file, in format version 1.

This is a stored format: fields may be added, but none is renamed, dropped or given another meaning.
"""

import dataclasses
import json
import math
import reprlib
from typing import Any

import numpy as np

from .._errors import InputError
from .._io.streams.text import name_of, open_text
from .fields import Fields, stored_fields

FORMAT = "cyclekit-result"
VERSION = 1


def print_result(fields: dict[str, Any]) -> None:
    """Prints one field a line, all in ASCII, and nothing unless all of it can be encoded."""
    document = {"format": FORMAT, "version": VERSION}
    lines = [f'  "{name}": {_encode(value)}' for name, value in (document | fields).items()]
    print("{", ",\n".join(lines), "}", sep="\n")


def _encode(value: Any) -> str:
    try:
        return json.dumps(value, allow_nan=False, default=_plain)
    except ValueError:  # JSON has no infinities, and they are too rare to look for in advance.
        return json.dumps(_spell_infinities(value), allow_nan=False, default=_plain)


def _plain(value: Any) -> Any:
    """Returns a value that `json` does not know as one that it does."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return stored_fields(value) if _is_result(value) else str(value)


def _is_result(value: Any) -> bool:
    return dataclasses.is_dataclass(value) and type(value).__module__.startswith("cyclekit.")


def _spell_infinities(value: Any) -> Any:
    if _is_result(value):
        return _spell_infinities(stored_fields(value))
    if isinstance(value, dict):
        return {name: _spell_infinities(item) for name, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return list(map(_spell_infinities, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def load_result(path: str) -> Fields:
    """Returns the top level of a result file, after checking its format and version."""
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
    if (version := fields.get("version", int)) != VERSION:
        raise InputError(
            f"{name}: the format's version is {reprlib.repr(version)}, but this cyclekit reads "
            f"only {VERSION}"
        )
    return fields


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuses a repeated field, since another reader might trust the unchecked value."""
    if len(values := dict(pairs)) != len(pairs):
        raise ValueError("a field is repeated")
    return values


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not valid JSON")

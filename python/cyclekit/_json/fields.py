"""A result's JSON form, which follows from the fields of its dataclass.

Every field whose name does not start with an underscore is stored under that name, and its
annotation says how it is read back (see `values.py`). A field with a default may be missing, which
is how the files of earlier releases stay readable.
"""

import dataclasses
import typing
from collections.abc import Collection
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union

from .._errors import InputError
from .._results import Lazy
from .values import Reader, list_reader, reader_of, typed

T = TypeVar("T")


@cache
def field_names(kind: type) -> tuple[str, ...]:
    """Returns the names of the fields that a kind of result stores."""
    return tuple(f.name for f in dataclasses.fields(kind) if not f.name.startswith("_"))


def stored_fields(result: Any) -> dict[str, Any]:
    """Returns the fields of a result as they are printed. Arrays and Fractions are left in."""
    kind: type = type(result)
    return {name: getattr(result, name) for name in field_names(kind)}


def optional_fields(result: Any, kind: type) -> dict[str, Any]:
    """Returns the fields of a result that may be None, and `found`, which says whether it is."""
    fields = dict.fromkeys(field_names(kind)) if result is None else stored_fields(result)
    return {"found": result is not None} | fields


class Fields:
    """One JSON object of a result file, which anyone may have written.

    Each getter raises `InputError` if the field is missing or of another type. Whether the values
    are true is for the verifier to say.
    """

    def __init__(self, values: dict[str, Any], place: str) -> None:
        self._values = values
        self._place = place

    def has(self, name: str) -> bool:
        """Returns whether the field is there and is not null."""
        return self._values.get(name) is not None

    def result(self, kind: type[T]) -> T:
        """Builds the dataclass whose fields this object holds."""
        declared: type = kind
        values = {
            name: self.get(name, annotation)
            for name, annotation, has_default in _declared_fields(declared)
            if name in self._values or not has_default
        }
        return kind(**values)

    def get(self, name: str, annotation: Any) -> Any:
        """Returns one field, read as the annotation says."""
        origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
        if origin in (Union, UnionType) and NoneType in arguments:
            others = tuple(argument for argument in arguments if argument is not NoneType)
            return self.get(name, Union[others]) if self.has(name) else None  # noqa: UP007
        if origin is Literal:
            return self.choice(name, arguments)
        if _is_dataclass(annotation):
            return self.record(name).result(annotation)
        if origin is list and _is_dataclass(arguments[0]):
            items = self._read(name, list_reader(Reader("an object", lambda v: typed(v, dict))))
            return [
                Fields(item, f"{self._place}{name}[{k}].").result(arguments[0])
                for k, item in enumerate(items)
            ]
        return self._read(name, reader_of(annotation))

    def choice(self, name: str, choices: Collection[str]) -> str:
        """Returns a field that must be one of these strings."""
        known = list(choices)
        reader = Reader(f"one of {', '.join(known)}", lambda value: known[known.index(value)])
        chosen: str = self._read(name, reader)
        return chosen

    def record(self, name: str) -> "Fields":
        """Returns the object in a field, or an empty one if the field is missing."""
        reader = Reader("an object", lambda value: typed(value, dict))
        return Fields(self._read(name, reader) if self.has(name) else {}, f"{self._place}{name}.")

    def scalars(self, names: Collection[str]) -> dict[str, Any]:
        """Returns those of the fields that are there, each a string, true, false or null."""
        reader = Reader("a string", lambda v: v if type(v) in (NoneType, bool) else typed(v, str))
        return {name: self._read(name, reader) for name in names if name in self._values}

    def _read(self, name: str, reader: Reader) -> Any:
        if name not in self._values:
            raise InputError(f"{self._place}{name} is missing")
        try:
            return reader.convert(self._values[name])
        except (TypeError, ValueError, OverflowError, RecursionError):
            raise InputError(f"{self._place}{name} must be {reader.expected}") from None


def _is_dataclass(annotation: Any) -> bool:
    return typing.get_origin(annotation) is None and dataclasses.is_dataclass(annotation)


@cache
def _declared_fields(kind: type) -> list[tuple[str, Any, bool]]:
    """Returns each stored field's name, its type, and whether it has a default."""
    hints = typing.get_type_hints(kind)
    declared = []
    for field in dataclasses.fields(kind):
        if field.name in field_names(kind):
            hint = hints[field.name]
            annotation = typing.get_args(hint)[0] if typing.get_origin(hint) is Lazy else hint
            has_default = not (field.default is field.default_factory is dataclasses.MISSING)
            declared.append((field.name, annotation, has_default))
    return declared

"""Reads weights and times from the named attributes of edges."""

import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import chain, repeat
from operator import methodcaller
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import is_weight_name
from .._errors import InputError
from .table import EdgeTable, Request

# So many edges, spread over all, are searched for the attribute names that a message suggests.
_SAMPLE_EDGES = 100


def with_attributes(
    table: EdgeTable, request: Request, column: Callable[[Any], list[Any]], known: list[Any]
) -> EdgeTable:
    """Adds weights and times to the table.

    `column(name)` has each edge's value, or None where it has none. `known` lists the attributes.
    """
    named = request.named()

    def values_of(role: str) -> list[Any] | None:
        name = named.get(role, role)
        values = column(name)
        kinds = set(map(type, values))
        if kinds <= {NoneType}:
            if role in named and len(table.sources):
                there = f"; there {'is' if len(known) == 1 else 'are'} {reprlib.repr(known)[1:-1]}"
                raise InputError(
                    f"no edge has the attribute {reprlib.repr(name)}{there if known else ''}"
                )
            return None
        if NoneType in kinds:
            edge = next(edge for edge, value in enumerate(values) if value is None)
            remedy = f", or pass {request.spell_option('weight=None')}" if role == "weight" else ""
            raise InputError(
                f"{table.name_edge(edge)}: the {role} is missing; "
                f"give every edge {'one' if callable(name) else f'a {name!r}'}{remedy}"
            )
        return values

    if request.weight is not None:
        table.weights = values_of("weight")
    if request.time is not None:
        table.times = values_of("time")
    if request.weight is ... and table.weights is None and len(table.sources):
        unused = (name for name in known if name not in ("weight", *named.values()))
        if likely := next((n for n in unused if isinstance(n, str) and is_weight_name(n)), None):
            request.guesses.append(
                f"no edge has a 'weight', so every edge weighs 1; pass weight={likely!r} to use "
                f"that attribute, or {request.spell_option('weight=None')}"
            )
    return table


def with_attribute_dicts(
    table: EdgeTable,
    request: Request,
    data: list[Any],
    defaults: Mapping[Any, Any] | None = None,
) -> EdgeTable:
    """Adds weights and times from one mapping an edge, as NetworkX keeps them."""
    fallback = defaults or {}

    def column(name: Any) -> list[Any]:
        if callable(name):
            return call_on_edges(name, table, data)
        return look_up(data, name, fallback.get(name))

    return with_attributes(
        table, request, column, list(dict.fromkeys([*names_in(data), *fallback]))
    )


def call_on_edges(function: Callable[..., Any], table: EdgeTable, data: list[Any]) -> list[Any]:
    """Returns ``function(u, v, data)`` for each edge, as NetworkX calls a weight function."""
    ends = (map(table.labels.__getitem__, e.tolist()) for e in (table.sources, table.targets))
    return list(map(function, *ends, data))


def look_up(data: list[Any], name: Hashable, default: Any = None) -> list[Any]:
    """Returns the value of this name in each of the mappings."""
    try:
        return list(map(dict.get, data, repeat(name), repeat(default)))
    except TypeError:  # some mapping is no dict
        return [attributes.get(name, default) for attributes in data]


def names_in(data: list[Any]) -> list[Any]:
    """Returns the keys or field names of some of the edges' data."""
    sample = data[:: len(data) // _SAMPLE_EDGES + 1]
    return list(dict.fromkeys(chain.from_iterable(map(_field_names, sample))))


def _field_names(item: Any) -> Iterable[Any]:
    if isinstance(item, Mapping):
        return item
    return chain(*(getattr(item, names, ()) for names in ("_fields", "__slots__", "__dict__")))


def sizes_of(collections: Iterable[Any]) -> NDArray[np.int64]:
    """Returns the length of each collection."""
    return np.fromiter(map(len, collections), np.int64)


def values_in(mappings: Iterable[Any]) -> list[Any]:
    """Returns the values of all the mappings in one list."""
    return list(chain.from_iterable(map(methodcaller("values"), mappings)))


def split_parallel_edges(table: EdgeTable, data: list[Any]) -> list[Any]:
    """Expands each edge whose data maps keys to parallel edges, and returns their own data."""
    sizes = sizes_of(data)
    table.sources, table.targets = np.repeat(table.sources, sizes), np.repeat(table.targets, sizes)
    table.keys = list(chain.from_iterable(data))
    return values_in(data)

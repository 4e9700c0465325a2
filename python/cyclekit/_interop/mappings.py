"""The adapter for Python's mappings, which most often lead from a vertex to its successors."""

import re
import reprlib
from collections.abc import Collection, Iterable, Mapping
from itertools import chain, repeat
from numbers import Number
from types import NoneType
from typing import Any

import numpy as np

from .._columns import has_end_names
from .._errors import InputError
from .._numbers import EdgeError
from .._vertices import number_labels
from .attributes import sizes_of, split_parallel_edges, values_in, with_attribute_dicts
from .columns import Column
from .labels import doubts_about_spelling
from .rows import from_rows
from .squares import MOST_EDGE_CELLS
from .table import EdgeTable, Request
from .tables import from_columns

# A mapping with more keys than this is not searched for the names of columns.
_MOST_COLUMNS = 200
# So many items decide what form all have.
_SAMPLE_ITEMS = 100
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def from_mapping(mapping: Mapping[Any, Any], request: Request) -> EdgeTable:
    """Reads successors by vertex, weights by pair of ends, or the columns of a table by name."""
    keys, values = list(mapping), list(mapping.values())
    if _is_table(mapping, request):
        cells = (list(v.values()) if isinstance(v, Mapping) else _as_list(v) for v in values)
        return from_columns(list(map(Column, keys, cells)), request)
    _refuse_document(mapping)
    if keys and set(map(type, keys)) == {tuple} and _are_edge_values(values):
        return _from_pairs(keys, values, request)
    if keys and all(_is_bare_pair(key, value) for key, value in mapping.items()):
        request.guesses.append("no key has a successor, so the keys are read as edges (u, v)")
        return from_rows(keys, request)
    return _from_successors(mapping, request)


def _is_bare_pair(key: Any, value: Any) -> bool:
    """This is an entry of ``dict.fromkeys(edges)``, or of ``dict(G.edges)`` without attributes."""
    return (
        type(key) is tuple
        and len(key) == 2
        and (value is None or (type(value) is dict and not value))
    )


def _as_list(values: Any) -> list[Any]:
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


def _is_key(value: Any, mapping: Mapping[Any, Any]) -> bool:
    try:
        return value in mapping
    except TypeError:  # it is not hashable
        return False


def _is_table(mapping: Mapping[Any, Any], request: Request) -> bool:
    """Columns have one length, and unlike vertices, their names do not occur among the cells."""
    if not 1 < len(mapping) <= _MOST_COLUMNS or not all(map(_is_collection, mapping.values())):
        return False
    if len(set(map(len, mapping.values()))) > 1:
        return False
    if request.names_ends:
        return True
    if not all(isinstance(key, str) for key in mapping) or not has_end_names(list(mapping)):
        return False
    return not any(_is_key(cell, mapping) for cell in chain.from_iterable(mapping.values()))


def _refuse_document(mapping: Mapping[Any, Any]) -> None:
    """Refuses a mapping such as ``{"nodes": [...], "edges": [...]}``."""
    for name in ("edges", "links", "arcs"):
        edges = mapping.get(name)
        if isinstance(edges, list | tuple | set) and edges:
            first = next(iter(edges))
            if _is_collection(first) and not any(_is_key(end, mapping) for end in [first, *first]):
                raise InputError(
                    f"the mapping's {name!r} looks like a list of edges, not like the successors "
                    "of a vertex; pass that list"
                )


def _are_edge_values(values: list[Any]) -> bool:
    """Returns whether the values of keys that are tuples describe edges, and are no successors."""
    if all(issubclass(kind, Number | str) for kind in set(map(type, values))):
        return True
    return all(
        isinstance(value, Mapping) and all(isinstance(name, str) for name in value)
        for value in values[:_SAMPLE_ITEMS]
    ) and any(values)


def _from_pairs(pairs: list[Any], values: list[Any], request: Request) -> EdgeTable:
    """Reads ``{(u, v): weight}``. In a multigraph the key of an edge follows its ends."""
    if set(map(len, pairs)) not in ({2}, {3}):
        raise InputError("the keys of a mapping to weights must be pairs (u, v)")
    rows = [(pair[0], pair[1], value) for pair, value in zip(pairs, values, strict=True)]
    table = from_rows(rows, request)
    if len(pairs[0]) == 3:
        table.keys = [pair[2] for pair in pairs]
    return table


def _from_successors(mapping: Mapping[Any, Any], request: Request) -> EdgeTable:
    keys, lists = list(mapping), list(mapping.values())
    if not set(map(type, lists)) <= {list, set, dict}:
        lists = [_successors(key, value, mapping, request) for key, value in mapping.items()]
    sources = np.repeat(np.arange(len(keys)), sizes_of(lists))
    successors = list(chain.from_iterable(lists))
    data = _edge_data(lists)
    times = None
    if data is None and _are_weighted(successors, mapping):
        successors, data, times = _split_weighted(successors, mapping, request)
    keys = _with_integer_keys(keys, successors)
    try:
        vertices, labels = number_labels(keys + successors)
    except EdgeError as error:
        key = keys[error.edge if error.edge < len(keys) else sources[error.edge - len(keys)]]
        raise InputError(f"in the entry of {reprlib.repr(key)}: {error.problem}") from None
    table = EdgeTable(sources, vertices[len(keys) :], labels, form="mapping")
    if doubt := _doubt_about_successors(table, len(keys), lists):
        request.guesses.append(doubt)

    kinds = set(map(type, data or []))
    if data and all(issubclass(kind, Mapping) for kind in kinds):
        if _are_parallel_edges(table, data):
            data = split_parallel_edges(table, data)
        return with_attribute_dicts(table, request, data)
    request.refuse_names("a mapping to successors")
    if request.weight is not None and kinds != {NoneType}:
        table.weights = data
    table.times = times
    return table


def _successors(key: Any, value: Any, mapping: Mapping[Any, Any], request: Request) -> Any:
    """Returns a collection of the successors that one value of the mapping stands for."""
    if value is None or (isinstance(value, str) and not value):
        return ()
    if isinstance(value, Mapping):
        return value
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        if isinstance(value, str) and value not in mapping and not request.guesses:
            parts = re.findall(r"[^\s,;]+", value)
            if any(part in mapping for part in parts) or all(c in mapping for c in value):
                request.guesses.append(
                    f"the text {reprlib.repr(value)} is read as the one successor of "
                    f"{reprlib.repr(key)}; split it into a list if it names several"
                )
        return (value,)
    is_one_vertex = isinstance(value, tuple | frozenset) and _is_key(value, mapping)
    return (value,) if is_one_vertex else _as_list(value)


def _edge_data(lists: list[Any]) -> list[Any] | None:
    """Returns what the inner mappings hold for each successor, or None if there are none."""
    is_mapping = {kind: issubclass(kind, Mapping) for kind in set(map(type, filter(len, lists)))}
    if not any(is_mapping.values()):
        return None
    given = values_in(item for item in lists if is_mapping.get(type(item)))
    if all(is_mapping.values()):
        return given
    # Beside weighted successors, those in a plain list weigh 1.
    unit: Any = {"weight": 1} if isinstance(given[0], Mapping) else None if given[0] is None else 1
    return list(
        chain.from_iterable(
            item.values() if is_mapping.get(type(item)) else repeat(unit, len(item))
            for item in lists
        )
    )


def _are_weighted(successors: list[Any], mapping: Mapping[Any, Any]) -> bool:
    """Returns whether the successors are pairs such as ("b", 3), and not labels that are tuples."""
    are_pairs = [issubclass(kind, tuple | list) for kind in set(map(type, successors))]
    if not any(are_pairs):
        return False
    has_tuple_keys = any(isinstance(key, tuple) for key in mapping)
    if not all(are_pairs):
        pair = next(item for item in successors if isinstance(item, tuple | list))
        if not has_tuple_keys and any(_is_key(part, mapping) for part in pair):
            raise InputError(
                f"the successors mix vertices with pairs such as {reprlib.repr(pair)}; "
                "give all of them a weight, or none"
            )
        return False
    if isinstance(successors[0], list):
        return True
    if has_tuple_keys and any(_is_key(item, mapping) for item in successors):
        return False
    if any(_is_key(part, mapping) for item in successors for part in item):
        return True
    return not has_tuple_keys and all(
        any(isinstance(part, Number) for part in item) for item in successors
    )


def _split_weighted(
    items: list[Any], mapping: Mapping[Any, Any], request: Request
) -> tuple[list[Any], list[Any], list[Any] | None]:
    """Returns the successors, weights and times of ``(v, weight[, time])`` or ``(weight, v)``."""
    if set(map(len, items)) not in ({2}, {3} if request.directed else {2}):
        raise InputError(
            "a successor with numbers must be (v, weight) or, for arcs, (v, weight, time), "
            "and all must have one length"
        )
    first, second, *times = map(list, zip(*items, strict=True))
    first_are_numbers, second_are_numbers = (
        all(issubclass(kind, Number) for kind in set(map(type, cells))) for cells in (first, second)
    )
    keys_among_first, keys_among_second = (
        sum(_is_key(cell, mapping) for cell in cells) for cells in (first, second)
    )
    if first_are_numbers and not times:
        if not second_are_numbers and (
            keys_among_second > keys_among_first or not keys_among_first
        ):
            return second, first, None
        if keys_among_second == len(items) and 2 * keys_among_first <= len(items):
            request.guesses.append(
                "the pairs are read as (successor, weight), although their second numbers look "
                "more like vertices; a mapping {successor: weight} leaves no doubt"
            )
    return first, second, times[0] if times else None


def _with_integer_keys(keys: list[Any], successors: list[Any]) -> list[Any]:
    """JSON turns keys into text, so ``{"1": [2], "2": [1]}`` is a graph on the integers."""
    if not successors or type(successors[0]) is not int or set(map(type, keys)) != {str}:
        return keys
    if set(map(type, successors)) == {int} and all(map(_INTEGER.fullmatch, keys)):
        return list(map(int, keys))
    return keys


def _doubt_about_successors(table: EdgeTable, num_keys: int, lists: list[Any]) -> str | None:
    keys, others = table.labels[:num_keys], table.labels[num_keys:]
    if doubts_about_spelling(table.labels):
        return None  # that is the cause, and it is reported for every kind of input
    are_integers = (isinstance(label, int | np.integer) for label in keys)
    odd_numbers = float if any(are_integers) else Number
    if not any(isinstance(key, float) for key in keys):
        number = next((label for label in others if isinstance(label, odd_numbers)), None)
        if number is not None:
            return (
                f"the number {number} is read as a successor, although no key is such a number; "
                "write weights as {u: {v: weight}}, and read columns with from_frame"
            )
    if num_keys > 2 and all(len(item) == num_keys and set(item) <= {0, 1} for item in lists):
        return "the lists are read as successors, although they look like the rows of a matrix"
    no_key_is_reached = table.targets.min(initial=num_keys) >= num_keys
    sizes = set(map(len, lists)) if 1 < num_keys <= MOST_EDGE_CELLS else set()
    if no_key_is_reached and len(sizes) == 1 and sizes.pop() > num_keys and lists[0] != lists[1]:
        return (
            "the keys are read as vertices, although they look like the names of columns; "
            "if they are, choose the ends with source= and target= in from_frame"
        )
    return None


def _are_parallel_edges(table: EdgeTable, data: list[Any]) -> bool:
    """Returns whether each edge's data maps keys to attributes, as in a multigraph's adjacency.

    Raises `InputError` if the data holds further successors instead.
    """
    inner = values_in(data)
    kinds = set(map(type, inner))
    if not inner or not all(issubclass(kind, Mapping | list | set | NoneType) for kind in kinds):
        return False
    if all(issubclass(kind, Mapping) for kind in kinds):
        has_counted_keys = set(map(type, chain.from_iterable(data))) == {int} and 0 in data[0]
        has_attributes = any(isinstance(value, Number | str) for value in values_in(inner))
        if all(map(len, data)) and (has_attributes or has_counted_keys):
            return True
    else:
        vertices = dict.fromkeys(table.labels)
        names = chain(chain.from_iterable(data), chain.from_iterable(filter(None, inner)))
        if not any(_is_key(name, vertices) for name in names):
            return False  # these are attributes that happen to hold lists
    edge = next(edge for edge, item in enumerate(data) if item)
    raise InputError(
        f"{table.name_edge(edge)}: the mapping is nested like a tree; "
        "give every vertex an entry of its own at the top"
    )

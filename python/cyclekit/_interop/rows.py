"""The adapter for a sequence of rows: edge tuples, records, or the rows of a matrix."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from numbers import Number
from operator import itemgetter
from typing import Any

import numpy as np

from .._columns import has_end_names
from .._core.io import MAX_COLUMNS
from .._edge_tuples import edge_columns
from .._errors import InputError
from .._vertices import number_vertices
from . import squares
from .attributes import look_up, with_attribute_dicts
from .columns import Column
from .table import EdgeTable, Request
from .tables import from_columns
from .text_numbers import parse_number


def from_rows(edges: Iterable[Any], request: Request) -> EdgeTable:
    """Reads rows as edges, unless their form shows that they are something else."""
    rows = edges if isinstance(edges, list) else list(edges)
    if rows and isinstance(rows[0], Mapping) and _are_mappings(rows):
        names = dict.fromkeys(chain.from_iterable(rows))
        # Rows that each have keys of their own would make a table of quadratic size.
        if len(names) > MAX_COLUMNS and len(names) > min(map(len, rows)):
            raise InputError(f"the rows have more keys than the limit of {MAX_COLUMNS} columns")
        return from_columns([Column(name, look_up(rows, name)) for name in names], request)
    if (named := _named_columns(rows, request)) is not None:
        return from_columns(named, request)
    if (square := _as_square(rows)) is not None and _is_matrix(square, request):
        labels = range(len(rows))
        return squares.from_cells(labels, labels, np.array(square, dtype=object), request)

    # NetworkX ends a row with the edge's attributes. In a multigraph, its key stands before them.
    has_keys = _all_have_length(rows, 4) and isinstance(rows[0][3], Mapping)
    sources, targets, *values = edge_columns(rows, request.directed or has_keys)
    table = EdgeTable(*number_vertices(sources, targets), form="tuples")
    if values and _are_mappings(values[-1]):
        table.keys = values[0] if has_keys else None
        return with_attribute_dicts(table, request, values[-1])
    request.refuse_names("a list of edges")
    table.weights, table.times, *_ = *values, None, None
    if not values:
        request.guesses += _doubts_about_items(sources, targets)
    elif len(values) == 1 and request.weight is ...:
        request.guesses += doubts_about_keys(rows)
    if request.weight is None:
        table.weights = None
    return table


def _are_mappings(items: list[Any]) -> bool:
    return all(issubclass(kind, Mapping) for kind in set(map(type, items)))


def _all_have_length(rows: list[Any], length: int) -> bool:
    return bool(rows) and all(
        isinstance(row, list | tuple | np.ndarray) and np.iterable(row) and len(row) == length
        for row in rows
    )


def _named_columns(rows: list[Any], request: Request) -> list[Column] | None:
    """Returns the columns of named tuples, if their positions would be the wrong guide."""
    fields = getattr(rows[0], "_fields", None) if rows else None
    if not fields or len(set(map(type, rows))) > 1:
        return None
    start = int(fields[0] == "Index")  # DataFrame.itertuples puts the index first
    is_out_of_order = has_end_names(fields) and not has_end_names(fields[:2])
    is_reversed = fields[0].lower() in ("target", "dst", "to")
    weight_is_elsewhere = "weight" in fields and fields.index("weight") != 2
    is_chosen = any(name != role for role, name in request.named().items())
    if not (start or is_out_of_order or is_reversed or weight_is_elsewhere or is_chosen):
        return None
    return [Column(fields[k], list(map(itemgetter(k), rows))) for k in range(start, len(fields))]


def may_be_matrix(rows: Any) -> bool:
    """Rules out quickly that rows are read as a matrix, or warned of as one."""
    first = rows[0]
    if type(first) is tuple and len(first) == len(rows) > 1:
        return not all(type(row) is tuple and {*map(type, row[:2])} <= {int, str} for row in rows)
    return type(first) is list and len(first) == len(rows)


def _as_square(rows: list[Any]) -> list[Any] | None:
    """Returns the rows with their text parsed if they are a square of numbers, and else None."""
    if not _all_have_length(rows, len(rows)):
        return None
    if any(isinstance(cell, str) for cell in rows[0]):
        rows = [(tuple if isinstance(row, tuple) else list)(map(parse_number, row)) for row in rows]
    return rows if all(map(squares.is_entry, chain.from_iterable(rows))) else None


def doubts_about_keys(rows: Sequence[Any]) -> list[str]:
    """Returns a warning if the third entries count parallel edges, as a multigraph's keys do."""
    seen: Counter[Any] = Counter()
    for u, v, key in rows:
        if type(key) is not int or key != seen[u, v]:
            return []
        seen[u, v] += 1
    if len(seen) < 3 or len(seen) == len(rows):
        return []  # too little to go by, or simply weights of 0
    return [
        "the third entries are read as weights, although they look like the keys of a multigraph; "
        "pass the graph itself, or weight=None"
    ]


def _doubts_about_items(sources: list[Any], targets: list[Any]) -> list[str]:
    """Returns a warning if pairs look like ``((u, v), weight)`` or ``(u, successors)``."""
    if not sources or not (
        isinstance(sources[0], tuple) ^ isinstance(targets[0], tuple | frozenset)
    ):
        return []
    if all(isinstance(u, tuple) and len(u) == 2 for u in sources):
        are_items = all(isinstance(v, Number) for v in targets)
    else:
        are_lists = all(isinstance(v, tuple | frozenset) for v in targets)
        are_items = are_lists and not set(sources).isdisjoint(chain.from_iterable(targets))
    if not are_items:
        return []
    return [
        "each pair is read as the two ends of an edge, although the pairs look like the items of a "
        "mapping; if they are, pass dict(pairs)"
    ]


def _is_matrix(rows: list[Any], request: Request) -> bool:
    """Decides how to read a square of numbers. Tuples suggest edges, and lists suggest a matrix."""
    are_tuples = isinstance(rows[0], tuple)
    if not 1 < len(rows) <= squares.MOST_EDGE_CELLS - (not request.directed):
        return not are_tuples or len(rows) > squares.MOST_EDGE_CELLS
    is_fractional = squares.has_fractional_ends(rows)
    if is_fractional and not are_tuples:
        request.guesses.append(
            "the nested lists are read as a matrix, since their first columns are not whole "
            "numbers; pass an array to say so, or tuples if they are edges"
        )
        return True
    if is_fractional or (not are_tuples and squares.looks_like_matrix(rows)):
        request.guesses.append(
            "each row is read as an edge, although the rows look like a matrix; pass an array if "
            "they are one, or build the graph with from_edges"
        )
    return False

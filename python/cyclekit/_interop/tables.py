"""Reads a table, given as its columns. It holds one edge a row, or else it is a square matrix."""

import reprlib
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import (
    NUMBER,
    Wanted,
    choose_columns,
    column_title,
    has_end_names,
    is_weight_name,
)
from .._errors import InputError
from .._vertices import number_vertices
from . import squares
from .columns import Column
from .table import EdgeTable, Request

# A table with more rows than this for each column is not searched for the labels of a matrix.
_MOST_ROWS_PER_COLUMN = 50


def from_columns(columns: list[Column], request: Request, *, has_header: bool = True) -> EdgeTable:
    """Reads a table as a matrix if it is plainly one, and otherwise as a list of edges."""
    if columns and not request.names_ends:
        matrix = _with_label_column(columns, request) if has_header else None
        matrix = matrix or _without_row_labels(columns, request, has_header)
        if matrix is not None:
            return matrix
    return from_edge_rows(columns, request, has_header=has_header)


def from_matrix_columns(
    row_labels: Sequence[Hashable], columns: list[Column], request: Request
) -> EdgeTable:
    """Reads a matrix whose columns are named after their vertices."""
    names = [column.name for column in columns]
    return squares.from_cells(row_labels, names, _cells(columns), request)


def holds_entries(columns: list[Column]) -> bool:
    """Returns whether the columns may be those of a matrix."""
    return all(
        column.kind in ("numbers", "empty") or all(map(squares.is_entry, column.sample))
        for column in columns
    )


def _cells(columns: list[Column]) -> NDArray[Any]:
    values = [column.values() for column in columns]
    dtypes = {getattr(column, "dtype", None) for column in values}
    # Columns of several types become objects, so that integers beside floats stay exact.
    dtype = dtypes.pop() if len(dtypes) == 1 else None
    cells = np.empty((len(columns), len(columns[0])), dtype=object if dtype is None else dtype)
    for k, column in enumerate(values):
        cells[k] = column if isinstance(column, np.ndarray) else np.fromiter(column, object)
    return cells.T


def _with_label_column(columns: list[Column], request: Request) -> EdgeTable | None:
    """Reads a matrix whose first column holds the labels of the rows, as in a CSV file."""
    first, *rest = columns
    if not rest or not 0 < len(first) <= _MOST_ROWS_PER_COLUMN * len(rest):
        return None
    names = [column.name for column in rest]
    if not all(isinstance(label, str | int | float | np.number) for label in first.sample):
        return None
    values = first.values()
    labels = values.tolist() if isinstance(values, np.ndarray) else values
    if squares.is_square_table(labels, names) and (len(rest) > 1 or holds_entries(rest)):
        return from_matrix_columns(labels, rest, request)
    if first.kind != "numbers" and is_partial_matrix(labels, rest, request):
        return from_matrix_columns(labels, rest, request)
    return None


def is_partial_matrix(row_labels: Sequence[Any], columns: list[Column], request: Request) -> bool:
    """Returns whether the table is a matrix that lacks some rows or columns, and says so."""
    names = [str(column.name) for column in columns]
    if has_end_names(names) or len(row_labels) > _MOST_ROWS_PER_COLUMN * len(columns):
        return False
    if not squares.share_most_labels(row_labels, names) or not holds_entries(columns):
        return False
    request.guesses.append(
        "the table is read as a matrix, although its rows and columns share only some labels"
    )
    return True


def _without_row_labels(
    columns: list[Column], request: Request, has_header: bool
) -> EdgeTable | None:
    """Reads a square of numbers as a matrix if its rows make no sense as edges."""
    n = len(columns)
    if len(columns[0]) != n or not all(all(map(squares.is_entry, c.sample)) for c in columns):
        return None
    names = [str(column.name) for column in columns]
    if has_header and (has_end_names(names) or any(map(is_weight_name, names))):
        return None
    labels = [column.name for column in columns] if has_header else range(n)
    cells = _cells(columns)
    is_edge_sized = 1 < n <= squares.MOST_EDGE_CELLS
    if is_edge_sized and not squares.has_fractional_ends(rows := cells.tolist()):
        if not has_header or squares.looks_like_matrix(rows):
            request.guesses.append(
                "the square table is read as one edge a row; name its columns source and target "
                "to say so, or pass an array if it is a matrix"
            )
        return None
    if has_header or is_edge_sized:
        request.guesses.append(
            "the square table is read as a matrix, whose rows are in the order of its columns; "
            "if it lists edges, name its columns source and target"
        )
    return squares.from_cells(labels, labels, cells, request)


def from_edge_rows(
    columns: list[Column],
    request: Request,
    *,
    has_header: bool = True,
    ends: tuple[int, int] | None = None,
) -> EdgeTable:
    """Reads a table with one edge a row. `ends` gives the columns of the ends, if known."""
    positions = _choose_columns(columns, request, has_header, ends)
    chosen = {role: columns[k] for role, k in positions.items()}
    sources, targets = chosen.pop("source"), chosen.pop("target")
    for role, column in (("source", sources), ("target", targets)):
        if (row := column.first_gap()) is not None:
            raise InputError(f"edge {row}: the {role} is missing")
    if strings := sources.number_strings(targets):
        table = EdgeTable(strings[0][0::2], strings[0][1::2], strings[1], form="table")
    else:
        table = EdgeTable(*number_vertices(sources.values(), targets.values()), form="table")
    for role, column in chosen.items():
        if (row := column.first_gap()) is not None:
            raise InputError(
                f"{table.name_edge(row)}: the {role} is missing; "
                f"fill or drop the empty cells of the column {reprlib.repr(column.name)}"
            )
    table.weights, table.times = (
        chosen[role].values() if role in chosen else None for role in ("weight", "time")
    )
    is_guessed = has_header and not ends and not request.names_ends
    if is_guessed and not has_end_names([str(sources.name), str(targets.name)]):
        request.guesses += _doubts_about_ends(sources, targets, table.labels)
    return table


def _choose_columns(
    columns: list[Column], request: Request, has_header: bool, ends: tuple[int, int] | None
) -> dict[str, int]:
    """Returns each role's column, by the rules for a file's header."""
    names = [column.name for column in columns]
    choices: dict[str, Any] = {"weight": request.weight, "time": request.time}
    if ends:
        choices["source"], choices["target"] = ends
    for role, name in request.named().items():
        is_position = isinstance(name, int | np.integer) and name not in names
        choices[role] = (
            names.index(name) if name in names else int(name) if is_position else str(name)
        )

    def spell_option(option: str) -> str:
        if request.spell_option is not str or not option.startswith(("source", "target")):
            return request.spell_option(option)
        # A solver has no options for the ends.
        renaming = ", or name them source and target" if " and " in option else ""
        return f"{option} in from_frame{renaming}"

    wanted = Wanted(**choices, needs_time=request.needs_time, spell_option=spell_option)
    header = list(map(str, names)) if has_header else None
    kinds = [column.kind for column in columns]
    positions = choose_columns(header, kinds, "table", wanted, request.guesses)
    request.columns = {role: column_title(header, k) for role, k in positions.items()}
    return positions


def _doubts_about_ends(sources: Column, targets: Column, labels: Sequence[Hashable]) -> list[str]:
    """Checks two columns that were taken for the ends although their names do not say so."""
    names = [column.name for column in (sources, targets)]
    shown = " and ".join(map(reprlib.repr, names))
    texts = [name for name in names if isinstance(name, str)]
    if len(texts) == 2 and (
        all(map(NUMBER.fullmatch, texts))
        or (isinstance(labels, tuple | list) and any(text in labels for text in texts))
    ):
        return [
            f"the column names {shown} look like vertices, so the first edge may have been taken "
            "for a header; read the table without one"
        ]
    if {sources.kind, targets.kind} == {"numbers", "words"}:
        return [
            f"the columns {shown} are taken for the ends, although only one holds numbers; "
            "choose the ends with source= and target= in from_frame"
        ]
    return []

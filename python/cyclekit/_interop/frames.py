"""Adapters for the tables of pandas, polars, Arrow and NumPy."""

import reprlib
from typing import Any

from .._columns import has_end_names
from . import squares
from .columns import ArrowColumn, Column, PandasColumn, PolarsColumn
from .mappings import from_mapping
from .rows import from_rows
from .table import EdgeTable, Request
from .tables import (
    from_columns,
    from_edge_rows,
    from_matrix_columns,
    holds_entries,
    is_partial_matrix,
)


def from_pandas(frame: Any, request: Request) -> EdgeTable:
    """Reads a frame, whose index may hold the labels of a matrix's rows, or the ends of edges."""
    header = frame.columns
    if header.nlevels == 2 and header.names[1] is not None and len(header.unique(0)) == 1:
        frame = frame.droplevel(0, axis=1)  # pivot leaves the name of the values on top
    columns: list[Column] = [PandasColumn(name, series) for name, series in frame.items()]
    has_header = frame.columns.tolist() != list(range(len(columns)))
    if not request.names_ends and _is_labelled_matrix(frame, columns, request):
        return from_matrix_columns(frame.index.tolist(), columns, request)

    index = frame.index
    if index.dtype == object and index.nlevels == 1 and _holds_pairs(index):
        import pandas as pd

        index = pd.MultiIndex.from_tuples(index.tolist())
    levels: list[Column] = []
    if index.nlevels > 1 or index.name is not None or index.dtype.kind == "O":
        levels = [
            PandasColumn("index" if name is None else name, index.get_level_values(k))
            for k, name in enumerate(index.names)
        ]
    names = [column.name for column in columns]
    wanted = [name for name in request.named().values() if name not in names]
    named_levels = [level for level in levels if level.name in wanted]
    if len(columns) > 1 and _is_shifted(index, columns[0], columns[1]):
        request.guesses.append(
            f"the index holds vertices of the column {reprlib.repr(names[0])}, but the next column "
            "holds none; if the header had too few names, read the table with index_col=False"
        )
    if not levels or has_end_names(list(map(str, names))) or (request.names_ends and not wanted):
        return from_columns(columns + named_levels, request, has_header=has_header)

    both = levels + columns
    if named_levels or has_end_names([str(column.name) for column in both]):
        return from_edge_rows(both, request)
    if not request.names_ends and _index_holds_ends(levels, columns, request):
        return from_edge_rows(both, request, has_header=has_header, ends=(0, 1))
    return from_columns(columns, request, has_header=has_header)


def _holds_pairs(index: Any) -> bool:
    return len(index) > 0 and all(type(label) is tuple and len(label) == 2 for label in index)


def _is_shifted(index: Any, first: Column, second: Column) -> bool:
    """pandas makes the first column the index if a file's header is one name short."""
    if index.nlevels > 1 or index.name is not None or second.kind != "numbers":
        return False
    if not has_end_names([str(first.name), str(second.name)]):
        return False
    has_labels = index.dtype.kind == "O" or not index.is_unique
    sources = PandasColumn("index", index)
    return has_labels and _share_values(sources, first) and not _share_values(first, second)


def _is_labelled_matrix(frame: Any, columns: list[Column], request: Request) -> bool:
    axes = frame.index, frame.columns
    if frame.empty:
        return False
    names = frame.columns.tolist()
    if len(frame) == len(names) and squares.is_square_table(frame.index.tolist(), names):
        # The numbers that pandas gives by default are no labels.
        is_default = any(type(axis).__name__ == "RangeIndex" and axis.name is None for axis in axes)
        is_counted = list(map(str, names)) == list(map(str, range(len(names))))
        return not (is_default and is_counted and len(names) <= squares.MOST_EDGE_CELLS)
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        return False
    if all(axis.name is not None for axis in axes):  # as pivot, crosstab and unstack leave them
        return not has_end_names(list(map(str, names))) and holds_entries(columns)
    return frame.index.dtype.kind == "O" and is_partial_matrix(frame.index, columns, request)


def _index_holds_ends(levels: list[Column], columns: list[Column], request: Request) -> bool:
    """Decides by content whether an index with unfamiliar names holds one end, or both."""
    if len(levels) + len(columns) < 2 or len(levels) > 2:
        return False
    if len(columns) < 2:
        return True
    first, second = columns[:2]
    if len(levels) == 1:
        return _share_values(levels[0], first) and not _share_values(first, second)
    if first.kind != "numbers" and second.kind != "numbers" and _share_values(first, second):
        return False
    if _share_values(first, second) and not _share_values(*levels):
        return False
    if _share_values(first, second) and levels[0].kind == "numbers":
        request.guesses.append(
            "the two levels of the index are taken for the ends; if two columns hold them, "
            "choose those with source= and target= in from_frame"
        )
    return True


def _share_values(left: Column, right: Column) -> bool:
    try:
        return bool(left.data.isin(right.data).any())
    except (TypeError, ValueError):  # the types cannot be compared
        return False


def from_pandas_series(series: Any, request: Request) -> EdgeTable:
    """Reads weights that are indexed by their ends, successors by vertex, or edge tuples."""
    index = series.index
    has_tuples = len(series) > 0 and isinstance(series.iloc[0], tuple)
    if index.nlevels > 1 and not has_tuples:
        has_name = isinstance(request.weight, str) and request.weight == series.name
        return from_pandas(series.to_frame(series.name if has_name else "weight"), request)
    if has_tuples or (index.name is None and index.dtype.kind != "O") or not index.is_unique:
        return from_rows(series, request)
    return from_mapping(series.to_dict(), request)


def from_polars(frame: Any, request: Request) -> EdgeTable:
    """Reads a frame of polars, which may be lazy."""
    frame = frame.lazy().collect()
    # Some versions and readers of polars count unnamed columns from 0, and others from 1.
    unnamed = ([f"column_{k + first}" for k in range(frame.width)] for first in (0, 1))
    columns: list[Column] = [PolarsColumn(series.name, series) for series in frame.get_columns()]
    return from_columns(columns, request, has_header=frame.columns not in unnamed)


def from_arrow(table: Any, request: Request) -> EdgeTable:
    """Reads a table of pyarrow."""
    columns: list[Column] = list(map(ArrowColumn, table.column_names, table.columns))
    # pandas stores its index after the columns, but the labels of a matrix's rows come first.
    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    columns.sort(key=lambda column: column.name not in stored)
    for column in columns:
        if str(column.name).startswith("__index_level_"):
            column.name = ""
    return from_columns(columns, request)


def from_records(array: Any, request: Request) -> EdgeTable:
    """Reads a structured array of NumPy."""
    names = array.dtype.names
    columns = [Column(name, array[name].ravel()) for name in names]
    unnamed = tuple(f"f{k}" for k in range(len(names)))
    return from_columns(columns, request, has_header=names != unnamed)

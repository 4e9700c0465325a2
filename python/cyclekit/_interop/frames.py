"""Adapters for pandas and polars data frames, with one edge a row."""

import numbers
import re
import reprlib
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._vertices import number_vertices
from .matrices import from_dense
from .table import EdgeTable, Request, warn_of_guess

# Without names, the columns are source, target, weight and time.
_MOST_UNNAMED_COLUMNS = 4
# How many of a column's values decide whether it holds numbers.
_SAMPLE_ROWS = 100
# The types that NumPy has too.
_POLARS_NUMBER = re.compile(r"(U?Int|Float)(8|16|32|64)")


class _Frame(NamedTuple):
    """What differs between the two libraries. Their series share the methods that we call."""

    names: list[Hashable]
    series: list[Any]
    has_header: bool
    nulls: Callable[[Any], Any]
    has_plain_numbers: Callable[[Any], bool]
    # For two columns of strings, each end's vertex, row by row, and the labels; otherwise None.
    number_strings: Callable[[Any, Any], tuple[NDArray[Any], list[Hashable]] | None]


def from_pandas(frame: Any, request: Request) -> EdgeTable:
    """A frame whose rows and columns have the same labels is a matrix; any other lists edges."""
    names = frame.columns.tolist()
    has_header = names != list(range(len(names)))
    if len(frame) == len(names) > 0 and set(frame.index) == set(names):
        if has_header or len(names) > _MOST_UNNAMED_COLUMNS or not _is_range(frame.columns):
            return _from_labelled_matrix(frame, request)
        if len(names) > 1 and all(dtype.kind in "biuf" for dtype in frame.dtypes):
            warn_of_guess(
                "the square frame is read as one edge a row; name its columns to say so, "
                "or pass frame.to_numpy() if it is a matrix"
            )
    series = [column for _, column in frame.items()]
    return _from_rows(
        _Frame(
            names,
            series,
            has_header,
            nulls=lambda series: series.isna(),
            has_plain_numbers=lambda series: series.dtype.kind in "iuf",
            number_strings=_number_pandas_strings,
        ),
        request,
    )


def from_polars(frame: Any, request: Request) -> EdgeTable:
    frame = frame.lazy().collect()
    return _from_rows(
        _Frame(
            frame.columns,
            frame.get_columns(),
            has_header=frame.columns != [f"column_{k}" for k in range(frame.width)],
            nulls=lambda series: series.is_null(),
            has_plain_numbers=lambda series: bool(_POLARS_NUMBER.fullmatch(str(series.dtype))),
            number_strings=_number_polars_strings,
        ),
        request,
    )


def _number_pandas_strings(sources: Any, targets: Any) -> Any:
    import pandas as pd

    if not all(map(pd.api.types.is_string_dtype, (sources, targets))):
        return None
    ends = np.column_stack([column.to_numpy(dtype=object) for column in (sources, targets)])
    # Given strings alone, older pandas compares them only up to a NUL; the 0 prevents that.
    vertices, labels = pd.factorize(np.append(ends, 0))
    return vertices[:-1], labels[:-1].tolist()


def _number_polars_strings(sources: Any, targets: Any) -> Any:
    import polars as pl

    if not sources.dtype == targets.dtype == pl.String:
        return None
    by_row = np.arange(2 * len(sources)).reshape(2, -1).T.ravel()
    ends = pl.concat([sources, targets.alias(sources.name)]).gather(by_row)
    labels = ends.unique(maintain_order=True)
    return ends.cast(pl.Enum(labels)).to_physical().to_numpy(), labels.to_list()


def _is_range(index: Any) -> bool:
    return type(index).__name__ == "RangeIndex"


def _from_labelled_matrix(frame: Any, request: Request) -> EdgeTable:
    # Columns of several types stay objects, so that integers beside floats stay exact.
    dtype = object if len(set(frame.dtypes)) > 1 else None
    table = from_dense(frame.loc[:, frame.index].to_numpy(dtype=dtype), request)
    table.labels = frame.index.tolist()
    return table


def _from_rows(frame: _Frame, request: Request) -> EdgeTable:
    chosen = {role: frame.series[k] for role, k in _choose_columns(frame, request).items()}

    def first_null(role: str) -> list[int]:
        rows: list[int] = np.flatnonzero(frame.nulls(chosen[role]).to_numpy())[:1].tolist()
        return rows

    def values(role: str) -> Any:
        series = chosen[role]
        if not frame.has_plain_numbers(series):
            return series.to_list()
        array = series.to_numpy()
        is_small_unsigned = array.dtype.kind == "u" and int(array.max(initial=0)) < 2**63
        return array.astype(np.int64) if is_small_unsigned else array

    for role in ("source", "target"):
        for row in first_null(role):
            raise InputError(f"edge {row}: the {role} is missing")
    if strings := frame.number_strings(chosen["source"], chosen["target"]):
        table = EdgeTable(strings[0][0::2], strings[0][1::2], strings[1])
    else:
        table = EdgeTable(*number_vertices(values("source"), values("target")))
    for role in ("weight", "time"):
        for row in first_null(role) if role in chosen else []:
            raise InputError(
                f"{table.name_edge(row)}: the {role} is missing; "
                f"fill or drop the empty cells of the column {reprlib.repr(chosen[role].name)}"
            )
    table.weights, table.times = (values(r) if r in chosen else None for r in ("weight", "time"))
    return table


def _choose_columns(frame: _Frame, request: Request) -> dict[str, int]:
    """By the rules for a file's header."""
    from .._io.columns import choose_columns
    from .._io.reading import Options, Report

    time = False if request.time is None else ...
    settings: dict[str, Any] = {"weight": request.weight, "time": time}
    for role, name in request.named().items():
        settings[role] = frame.names.index(name) if name in frame.names else name
    names = list(map(str, frame.names)) if frame.has_header else None
    kinds = [_kind(frame, series) for series in frame.series]
    report = Report()
    try:
        columns = choose_columns(names, kinds, "data frame", Options(**settings), report)
    except InputError as error:
        raise InputError(_for_frames(str(error))) from None
    for guess in report.guesses:
        warn_of_guess(_for_frames(guess))
    return columns


def _kind(frame: _Frame, series: Any) -> str:
    if not len(series):
        return "unseen"
    if frame.nulls(series).all():
        return "empty"
    sample = series.head(_SAMPLE_ROWS).to_list()
    has_numbers = frame.has_plain_numbers(series) or any(
        isinstance(value, numbers.Number) and not isinstance(value, bool) and value == value
        for value in sample
    )
    return "numbers" if has_numbers else "words"


def _for_frames(message: str) -> str:
    """The reader's advice, less the options that a solver does not have."""
    message = re.sub(r" \(--[a-z, -]+\)", "", message)
    return re.sub(r"choose [a-z ]*with (source|target)=.*", "name them source and target", message)

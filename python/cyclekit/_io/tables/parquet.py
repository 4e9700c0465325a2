"""Reads a Parquet file through pyarrow, by the rules for data frames."""

from typing import Any

from ... import _core
from ..._core.io import MAX_COLUMNS
from ..._errors import InputError
from ..libraries import errors_of_library, import_library
from ..objects import graph_of_object
from ..reading import AnyGraph, Options, Report
from ..streams.compression import check_expansion
from ..streams.text import Text

# A cell takes at least this much memory, however well the file packs it.
_BYTES_PER_CELL = 4
_ROWS_PER_BATCH = 1024
_ADVICE = "pass it as a data frame"


def read_parquet(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "Parquet"
    pyarrow = import_library("pyarrow", report.format, "'cyclekit[tables]'")
    parquet = import_library("pyarrow.parquet", report.format, "'cyclekit[tables]'")
    document = text.document()
    if document.startswith(b"PAR1") and not document.endswith(b"PAR1"):
        raise InputError("the Parquet data ends early; is the file cut off?")
    with errors_of_library(report.format):
        file = parquet.ParquetFile(pyarrow.BufferReader(document))
        metadata = file.metadata
        if metadata.num_columns > MAX_COLUMNS:
            raise InputError(f"more columns than the limit of {MAX_COLUMNS}")
        groups = list(map(metadata.row_group, range(metadata.num_row_groups)))
        # A group is not asked about its columns: if those are damaged, pyarrow aborts the process.
        cells = metadata.num_columns * sum(max(group.num_rows, 0) for group in groups)
        stated = max(sum(group.total_byte_size for group in groups), _BYTES_PER_CELL * cells)
        check_expansion(report.format, len(document), stated, _ADVICE)
        table = _unpack(pyarrow, file, len(document))
    return graph_of_object(_with_index_first(table), options, report, run)


def _unpack(pyarrow: Any, file: Any, packed_size: int) -> Any:
    """Returns the file's table, with ``["..."]`` in each cell of a column of lists.

    A list is neither a vertex nor a number, and one list can be of any size, so none is read.
    """

    def holds_lists(kind: Any) -> bool:
        kind = getattr(kind, "storage_type", kind)
        if pyarrow.types.is_struct(kind):
            return any(holds_lists(field.type) for field in kind)
        return bool(pyarrow.types.is_nested(kind))

    schema = file.schema_arrow
    skipped = {k: field.name for k, field in enumerate(schema) if holds_lists(field.type)}
    for k in reversed(skipped):
        schema = schema.remove(k)
    names = schema.names if skipped else None

    # A long text that many rows repeat is stated only once, so the real size is watched too.
    batches, size = [], 0
    for batch in file.iter_batches(_ROWS_PER_BATCH, columns=names, use_threads=False):
        size += batch.nbytes
        check_expansion("Parquet", packed_size, size, _ADVICE)
        batches.append(batch)
    table = pyarrow.Table.from_batches(batches, schema)
    table.validate(full=True)
    for k, name in skipped.items():
        table = table.add_column(k, name, pyarrow.repeat(["..."], table.num_rows))
    return table


def _with_index_first(table: Any) -> Any:
    """pandas stores a frame's index as the last columns, but it names the rows of a matrix."""
    with errors_of_library("Parquet"):
        stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
        index = [name for name in table.column_names if name in stored]
        return (
            table.select(index + [n for n in table.column_names if n not in index])
            if index
            else table
        )

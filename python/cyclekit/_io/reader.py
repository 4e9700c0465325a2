"""`read`: opens a source, finds its format and names the file in every error."""

import warnings
from collections.abc import Callable
from types import EllipsisType
from typing import Any, Literal, overload

from .. import _core
from .._columns import Column
from .._errors import InputError
from .._graph import DiGraph, Graph
from .._numbers import keeps_subnormals
from .._runtime import start_run
from .documents.dot import read_dot
from .documents.gexf import read_gexf
from .documents.gml import read_gml
from .documents.graphml import read_graphml
from .documents.json import read_json
from .errors import LineError
from .foreign import is_binary
from .formats import Format, check_format, detect_binary_format, detect_format, split_suffixes
from .numbered.dimacs import read_dimacs
from .numbered.matrix_market import read_matrix_market
from .numbered.metis import is_metis, read_metis
from .reading import DEFAULT_COMMENTS, AnyGraph, Options, Report, TwoWay, Zeros
from .streams.text import PathOrFile, Text, name_of, open_text
from .tables.any_table import read_table
from .tables.markdown import without_fence
from .tables.parquet import read_parquet
from .tables.rules import read_adjacency_list
from .tables.workbook import read_workbook

# Any other format is a table.
_READERS: dict[str | None, Callable[[Text, Options, Report, _core.Run], AnyGraph]] = {
    "adjlist": read_adjacency_list,
    "parquet": read_parquet,
    "xlsx": read_workbook,
    "dimacs": read_dimacs,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "dot": read_dot,
    "json": read_json,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "gml": read_gml,
}


@overload
def read(path_or_file: PathOrFile, *, directed: Literal[True] = ..., **options: Any) -> DiGraph: ...
@overload
def read(path_or_file: PathOrFile, *, directed: Literal[False], **options: Any) -> Graph: ...
@overload
def read(path_or_file: PathOrFile, *, directed: bool, **options: Any) -> DiGraph | Graph: ...
def read(  # type: ignore[misc]  # The overloads tell only the type of the result.
    path_or_file: PathOrFile,
    *,
    directed: bool = True,
    format: Format | None = None,
    source: Column | None = None,
    target: Column | None = None,
    weight: Column | EllipsisType | None = ...,
    time: Column | Literal[False] | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    header: bool | None = None,
    comments: str = DEFAULT_COMMENTS,
    encoding: str | None = None,
    two_way: TwoWay | None = None,
    zeros: Zeros | None = None,
    sheet: str | None = None,
) -> DiGraph | Graph:
    """Read a graph from a table, or from a file in one of the usual graph formats.

    The format, compression, encoding, delimiter, header and columns are found from the content.
    Decimals are exact, so 0.1 + 0.7 - 0.8 is 0, unless a column has too many digits for 64-bit
    integers over one denominator; then it becomes floats.

    Parameters
    ----------
    path_or_file
        A path, "-" for standard input, or an open binary or text file.
    directed
        Whether to return a `DiGraph` or a `Graph`.
    format
        "csv", "tsv" or "edgelist" for one edge a row; "adjlist" for a vertex and its successors a
        row; "matrix" for a square table; "parquet", "xlsx", "dimacs", "metis", "mtx", "dot",
        "json", "graphml", "gexf" or "gml".
    source, target
        The columns of an edge's ends, by name or by position from 0.
    weight
        The column or attribute of the weights, or None for weights of 1. By default it is the one
        named weight, cost, length, delay or the like, or the third column if there is no header.
    time
        The column or attribute of the times, or False for none. By default it is the one named
        time, or the fourth column if there is no header.
    delimiter
        The character between cells; a space stands for any run of blanks.
    decimal
        The decimal mark. The other one of "." and "," may then group thousands.
    header
        Whether the first row names the columns.
    comments
        The characters that start a comment line.
    encoding
        For text that has no byte-order mark and is not UTF-8, such as "cp1251".
    two_way
        For ``directed=False``: "merge" makes one edge of two opposite arcs of equal weight, and
        "keep" leaves them as parallel edges. By default they are merged if the file says that it
        holds arcs, and kept otherwise.
    zeros
        Whether to "keep" the zeros of a matrix as edges, or to "drop" them.
    sheet
        The name of the sheet to read in a workbook.

    Returns
    -------
    DiGraph or Graph
        Its edges are in the order of the file's rows. If two-way arcs were merged, its `edge_rows`
        has the row of each edge.

    Raises
    ------
    InputError
        If the content is bad, cut off or ambiguous, or in a format that is not read. The message
        has the file, the line, and any option that settles the matter.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        Of each choice that the file does not settle, such as a weight column of an unfamiliar name.

    Examples
    --------
    >>> import io
    >>> g = ck.read(io.StringIO("From;To;Cost\\na;b;0,1\\nb;a;2\\n"))
    >>> g.labels, g.weights.tolist()
    (('a', 'b'), [Fraction(1, 10), Fraction(2, 1)])
    >>> ck.read(io.StringIO("digraph { a -> b -> {a c} }"))
    <DiGraph: 3 vertices, 3 edges, integer weights>
    """
    options = Options(
        directed=directed,
        format=format,
        source=source,
        target=target,
        weight=weight,
        time=time,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        comments=comments,
        encoding=encoding,
        two_way=two_way,
        zeros=zeros,
        sheet=sheet,
    )
    graph, report = read_and_report(path_or_file, options)
    for guess in report.guesses:
        warnings.warn(f"{name_of(path_or_file)}: {guess}", stacklevel=2)
    return graph


@keeps_subnormals
def read_and_report(
    source: PathOrFile, options: Options, progress: bool | None = False
) -> tuple[AnyGraph, Report]:
    """Returns the graph, and how the file was understood."""
    options.format = check_format(options.format)
    name, report = name_of(source), Report()
    try:
        with (
            start_run(None, progress, "reading") as run,
            open_text(source, options.encoding, run.report, is_binary) as text,
        ):
            return _read_text(text, name, options, report, run), report
    except LineError as error:
        raise InputError(f"{name}, {error}") from None
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def _read_text(text: Text, name: str, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    if not text.head:
        raise InputError("it is empty")
    format: str | None
    if is_binary(text.head):
        format = detect_binary_format(text.head)
        if options.format not in (None, format) and (format, options.format) != ("xlsx", "matrix"):
            raise InputError(f"this is {format}, not {options.format}; leave out format=")
    else:
        text = without_fence(text, report)
        format = options.format or detect_format(name, text.head)
        has_metis_suffix = split_suffixes(name)[0] == "metis"
        if format is None and is_metis(text, has_metis_suffix, options, report, run):
            format = "metis"
    if options.sheet is not None and format != "xlsx":
        raise InputError("only a workbook has sheets; leave out sheet=")
    return _READERS.get(format, read_table)(text, options, report, run)

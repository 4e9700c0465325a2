"""`read`: opens a source, finds its format and names the file in every error."""

import warnings
from types import EllipsisType
from typing import Any, Literal, overload

from .._errors import InputError
from .._graph import DiGraph, Graph
from .._runtime import start_run
from .documents.gml import read_gml, read_graphml
from .formats import check_format, detect_format
from .numbered.dimacs import read_dimacs
from .numbered.matrix_market import read_matrix_market
from .reading import Column, Options, Report
from .streams.text import PathOrFile, name_of, open_text
from .tables.edge_list import read_edge_list

_READERS = {
    "dimacs": read_dimacs,
    "mtx": read_matrix_market,
    "graphml": read_graphml,
    "gml": read_gml,
}


@overload
def read(path_or_file: PathOrFile, *, directed: Literal[True] = ..., **options: Any) -> DiGraph: ...
@overload
def read(path_or_file: PathOrFile, *, directed: Literal[False], **options: Any) -> Graph: ...
@overload
def read(path_or_file: PathOrFile, *, directed: bool, **options: Any) -> DiGraph | Graph: ...
def read(  # type: ignore[misc]  # the overloads tell only the type of the result
    path_or_file: PathOrFile,
    *,
    directed: bool = True,
    format: str | None = None,
    source: Column | None = None,
    target: Column | None = None,
    weight: Column | EllipsisType | None = ...,
    time: Column | Literal[False] | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    comments: str = "#%",
    encoding: str | None = None,
) -> DiGraph | Graph:
    """Read a graph from an edge list, or a DIMACS, Matrix Market, GraphML or GML file.

    Compression, encoding, delimiter, header and columns are found from the content. Decimals are
    exact, so 0.1 + 0.7 - 0.8 is 0, unless a column has too many digits for 64-bit integers over
    one denominator; then it becomes floats. Each row is one edge, in the file's order.

    Parameters
    ----------
    path_or_file
        A path, "-" for standard input, or an open binary or text file.
    directed
        Whether to return a `DiGraph` or a `Graph`.
    format
        "csv", "tsv", "edgelist", "dimacs", "mtx", "graphml" or "gml".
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
        The decimal mark, "." or ",". The other one may then group thousands.
    header
        Whether the first row names the columns.
    comments
        The characters that start a comment line.
    encoding
        For text that has no byte-order mark and is not UTF-8, such as "cp1251".

    Raises
    ------
    InputError
        With the file, the line, and where the file is ambiguous the option that settles it.

    Warns
    -----
    UserWarning
        Of a choice that the file does not settle, such as a weight column of an unfamiliar name.

    Examples
    --------
    >>> import io
    >>> g = ck.read(io.StringIO("From;To;Cost\\na;b;0,1\\nb;a;2\\n"))
    >>> g.labels, g.weights.tolist()
    (('a', 'b'), [Fraction(1, 10), Fraction(2, 1)])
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
    )
    graph, report = read_and_report(path_or_file, options)
    for guess in report.guesses:
        warnings.warn(f"{name_of(path_or_file)}: {guess}", stacklevel=2)
    return graph


def read_and_report(
    source: PathOrFile, options: Options, progress: bool | None = False
) -> tuple[DiGraph | Graph, Report]:
    """The graph, and how the file was understood."""
    format, name, report = check_format(options.format), name_of(source), Report()
    try:
        with (
            start_run(None, progress, "reading") as run,
            open_text(source, options.encoding, run.report) as text,
        ):
            if not text.head:
                raise InputError("it is empty")
            reader = _READERS.get(format or detect_format(name, text.head), read_edge_list)
            return reader(text, options, report, run), report
    except InputError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise type(error)(f"{name}{joint}{error}") from None

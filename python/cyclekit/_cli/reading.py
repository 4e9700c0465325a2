"""How a command reads its graph: the options, and what it reports about the file."""

import reprlib
from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction
from typing import Any

import numpy as np

from .._errors import InputError
from .._graph import DiGraph, Graph, internals
from .._io.formats import FORMATS
from .._io.reader import read_and_report
from .._io.reading import READER_VERSION, Options, Report
from .._io.streams.text import name_of
from .._json.fields import Fields
from .._text import Line, counted
from .command import Command

# These options say how to read the graph. A result file keeps those that were given.
READING_OPTIONS = (
    "format",
    "source",
    "target",
    "weight",
    "time",
    "delimiter",
    "decimal",
    "header",
    "comments",
    "encoding",
    "two_way",
    "zeros",
    "sheet",
)
FILE_HELP = "a table, or a graph file such as DOT, JSON or GraphML; - for standard input"


def add_reading_options(parser: ArgumentParser, title: str, has_time: bool) -> None:
    group = parser.add_argument_group(
        title,
        "A COLUMN is a name from the header, or a position from 1.",
        argument_default=SUPPRESS,
    )
    add = group.add_argument
    add("--format", metavar="NAME", help=", ".join(FORMATS))
    add("--source", metavar="COLUMN", help="where each edge starts")
    add("--target", metavar="COLUMN", help="where each edge ends")
    weight = group.add_mutually_exclusive_group().add_argument
    weight("--weight", metavar="COLUMN", default=SUPPRESS, help="the weights")
    weight(
        "--unweighted",
        dest="weight",
        action="store_const",
        const=None,
        default=SUPPRESS,
        help="give every edge the weight 1",
    )
    if has_time:
        add("--time", metavar="COLUMN", help="the times")
    add("--delimiter", metavar="MARK", help="what parts the cells: a character, tab or space")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--header", action=BooleanOptionalAction, help="whether the first row names the columns")
    add("--comments", metavar="MARKS", help="what starts a comment line (default: #%%)")
    add("--encoding", metavar="NAME", help="of text that is not UTF-8, such as cp1251")
    add(
        "--two-way",
        choices=("merge", "keep"),
        help="whether two opposite arcs of equal weight are one undirected edge",
    )
    add("--zeros", choices=("keep", "drop"), help="whether the zeros of a matrix are edges")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")


def read_graph(
    command: Command,
    file: str,
    given: dict[str, Any],
    progress: bool | None,
    reader_version: int = READER_VERSION,
) -> tuple[DiGraph | Graph, Report]:
    """Reads a command's graph, with the reading options that were given."""
    settings: dict[str, Any] = given | {
        "directed": command.directed,
        # Only a command that uses times reads them, so that a clock time cannot fail the others.
        "time": given.get("time") if command.needs_times else False,
        "needs_times": command.needs_times,
        # An arc of weight 0 is free to cut, so in a square table it can only mean "no arc".
        "zero_is_edge": command.name != "acyclic",
        "reader_version": reader_version,
    }
    graph, report = read_and_report(file, Options(**settings), progress)
    if command.needs_times and graph.num_edges and internals(graph).times is None:
        raise InputError(
            f"{name_of(file)}: there are no times; name their column with --time, "
            "or use the mean command"
        )
    return graph, report


def input_record(
    file: str, graph: DiGraph | Graph, report: Report, given: dict[str, Any]
) -> dict[str, Any]:
    """Returns the field `input` of a result file, which says how the graph was read."""
    record = {
        "file": file,
        "format": report.format,
        "num_vertices": graph.num_vertices,
        "num_edges": graph.num_edges,
        "columns": report.columns,
        "options": given,
        "notes": report.guesses + report.notes,
        "reader_version": READER_VERSION,
    }
    if not np.array_equal(graph.edge_rows, np.arange(graph.num_edges)):
        record["edge_rows"] = graph.edge_rows
    return record


def reread_graph(
    command: Command, file: str, given: dict[str, Any], record: Fields
) -> tuple[DiGraph | Graph, Report]:
    """Reads the graph as it was read for a result, whose field `input` is the `record`."""
    stored = record.record("options").scalars(READING_OPTIONS)
    version = record.get("reader_version", int) if record.has("reader_version") else 1
    graph, report = read_graph(command, file, stored | given, None, version)
    if taken := [
        f"{name} = {reprlib.repr(value)}" for name, value in stored.items() if name not in given
    ]:
        report.notes.append(f"read with the options in the result: {', '.join(taken)}")
    return graph, report


def describe_input(file: str, graph: DiGraph | Graph, report: Report) -> list[Line]:
    """Returns the lines that tell people how the file was understood."""
    edges = counted(graph.num_edges, "arc" if isinstance(graph, DiGraph) else "edge")
    vertices = counted(graph.num_vertices, "vertex", "vertices")
    columns = [
        role if name == role else f"{role} = {name}" for role, name in report.columns.items()
    ]
    if "weight" not in report.columns:
        columns.append("every weight is 1")
    return [
        ("Graph", f"{name_of(file)}: {vertices}, {edges} ({report.format})"),
        ("Columns", ", ".join(columns)),
        *(("Note", note) for note in report.guesses + report.notes),
    ]

"""How a command reads its graph: the options, and what it reports about the file."""

import unicodedata
from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction
from collections.abc import Hashable, Sequence
from typing import Any

from .._errors import InputError
from .._graph import DiGraph, Graph, internals
from .._io.formats import FORMATS
from .._io.reader import read_and_report
from .._io.reading import Options, Report
from .._io.streams.text import name_of
from .._text import Line, counted, show_label
from .command import Command

# The options that say how to read the graph. A result file keeps those that were given.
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
)
FILE_HELP = "an edge list, or a DIMACS, Matrix Market, GraphML or GML file; - for standard input"
# Trades the size of graph whose names are compared against the delay of that.
_MOST_NAMES_COMPARED = 100_000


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


def read_graph(
    command: Command, file: str, given: dict[str, Any], progress: bool | None
) -> tuple[DiGraph | Graph, Report]:
    """Only a command that uses times reads them, so that a clock time cannot fail the others."""
    time = given.get("time", ...) if command.needs_times else False
    settings: dict[str, Any] = given | {"directed": command.directed, "time": time}
    graph, report = read_and_report(file, Options(**settings), progress)
    if command.needs_times and graph.num_edges and internals(graph).times is None:
        raise InputError(
            f"{name_of(file)}: there are no times; name their column with --time, "
            "or use the mean command"
        )
    report.notes += _lookalikes(internals(graph).labels)
    return graph, report


def _lookalikes(labels: Sequence[Hashable]) -> list[str]:
    """A note on the first two names that may be one vertex, typed in two ways."""
    seen: dict[str, str] = {}
    if isinstance(labels, tuple) and len(labels) <= _MOST_NAMES_COMPARED:
        for name in (label for label in labels if isinstance(label, str)):
            rough = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
            if (other := seen.setdefault(rough, name)) != name:
                return [f"{show_label(other)} and {show_label(name)} are different vertices"]
    return []


def describe_input(file: str, graph: DiGraph | Graph, report: Report) -> list[Line]:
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

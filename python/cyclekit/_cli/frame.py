"""What all commands do alike: read the graph, solve or verify, and print."""

import reprlib
import sys
import unicodedata
from argparse import Namespace
from collections.abc import Hashable, Sequence
from typing import Any

from .._errors import InputError
from .._graph import DiGraph, Graph
from .._io.reader import read_and_report
from .._io.reading import Options, Report
from .._io.text import name_of
from .._plot import check_output, plot
from . import acyclic, basis, mean
from .arguments import READING_OPTIONS
from .command import Command
from .._json.document import load_result, print_result
from .._text import Line, counted, print_lines, show_label

COMMANDS = {
    command.name: command for command in (*mean.COMMANDS, *basis.COMMANDS, *acyclic.COMMANDS)
}

# Trades the size of graph whose names are compared against the delay of that.
_MOST_NAMES_COMPARED = 100_000


def run(arguments: Namespace) -> None:
    given = {name: value for name, value in vars(arguments).items() if name in READING_OPTIONS}
    if arguments.command == "verify":
        _verify(arguments, given)
    else:
        _solve(COMMANDS[arguments.command], arguments, given)


def _solve(command: Command, arguments: Namespace, given: dict[str, Any]) -> None:
    if arguments.plot is not None:
        check_output(arguments.plot)
    graph, report = _read(command, arguments.file, given, arguments.progress)
    result = command.solve(graph, arguments)
    if arguments.json:
        described = {
            "file": arguments.file,
            "format": report.format,
            "num_vertices": graph.num_vertices,
            "num_edges": graph.num_edges,
            "columns": report.columns,
            "options": given,
            "notes": report.guesses + report.notes,
        }
        for guess in report.guesses:
            print_lines([("Note", guess)], sys.stderr)
        print_result(command.name, described, command.to_json(graph, result, arguments))
    else:
        answer = command.describe(graph, result, arguments)
        print_lines(_describe_input(arguments.file, graph, report) + answer, sys.stdout)
    if arguments.plot is not None:  # last, so that a failure here does not lose the answer
        plot(graph, result, arguments.plot)


def _verify(arguments: Namespace, given: dict[str, Any]) -> None:
    if arguments.file == arguments.result == "-":
        raise InputError("only one of the graph and the result can come from standard input")
    fields = load_result(arguments.result)
    command = COMMANDS[fields.choice("command", COMMANDS)]
    stored = fields.record("input").record("options").scalars(READING_OPTIONS)
    graph, report = _read(command, arguments.file, stored | given, progress=None)
    if taken := [
        f"{name} = {reprlib.repr(value)}" for name, value in stored.items() if name not in given
    ]:
        report.notes.append(f"read with the options in the result: {', '.join(taken)}")
    shown = command.verify(graph, fields)
    print_lines([*_describe_input(arguments.file, graph, report), ("Verified", shown)], sys.stdout)


def _read(
    command: Command, file: str, given: dict[str, Any], progress: bool | None
) -> tuple[DiGraph | Graph, Report]:
    """Only a command that uses times reads them, so that a clock time cannot fail the others."""
    time = given.get("time", ...) if command.needs_times else False
    settings: dict[str, Any] = given | {"directed": command.directed, "time": time}
    graph, report = read_and_report(file, Options(**settings), progress)
    if command.needs_times and graph.num_edges and graph._times is None:
        raise InputError(
            f"{name_of(file)}: there are no times; name their column with --time, "
            "or use the mean command"
        )
    report.notes += _lookalikes(graph._labels)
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


def _describe_input(file: str, graph: DiGraph | Graph, report: Report) -> list[Line]:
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

"""What all commands do alike: read the graph, solve or verify, and print."""

import reprlib
import sys
from argparse import Namespace
from typing import Any

from .._errors import InputError
from .._json.document import load_result, print_result
from .._plot import check_output, plot
from .._text import print_lines
from . import acyclic, basis, mean
from .command import Command
from .reading import READING_OPTIONS, describe_input, read_graph

COMMANDS = {
    command.name: command for command in (*mean.COMMANDS, *basis.COMMANDS, *acyclic.COMMANDS)
}


def run(arguments: Namespace) -> None:
    given = {name: value for name, value in vars(arguments).items() if name in READING_OPTIONS}
    if arguments.command == "verify":
        _verify(arguments, given)
    else:
        _solve(COMMANDS[arguments.command], arguments, given)


def _solve(command: Command, arguments: Namespace, given: dict[str, Any]) -> None:
    if arguments.plot is not None:
        check_output(arguments.plot)
    graph, report = read_graph(command, arguments.file, given, arguments.progress)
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
        print_lines(describe_input(arguments.file, graph, report) + answer, sys.stdout)
    if arguments.plot is not None:  # last, so that a failure here does not lose the answer
        plot(graph, result, arguments.plot)


def _verify(arguments: Namespace, given: dict[str, Any]) -> None:
    if arguments.file == arguments.result == "-":
        raise InputError("only one of the graph and the result can come from standard input")
    fields = load_result(arguments.result)
    command = COMMANDS[fields.choice("command", COMMANDS)]
    stored = fields.record("input").record("options").scalars(READING_OPTIONS)
    graph, report = read_graph(command, arguments.file, stored | given, progress=None)
    if taken := [
        f"{name} = {reprlib.repr(value)}" for name, value in stored.items() if name not in given
    ]:
        report.notes.append(f"read with the options in the result: {', '.join(taken)}")
    shown = command.verify(graph, fields)
    print_lines([*describe_input(arguments.file, graph, report), ("Verified", shown)], sys.stdout)

"""What all commands do alike: read the graph, solve or verify, and print."""

import dataclasses
import sys
from argparse import Namespace
from typing import Any

from .._errors import CyclekitError, InputError
from .._json.document import load_result, print_result
from .._json.fields import Fields
from .._numbers import keeps_subnormals
from .._plot import check_output, plot
from .._text import print_lines
from .._verify import require_all_checked
from . import acyclic, basis, cycles, geometric, mean, rings, vertex_sets
from .command import Command
from .reading import READING_OPTIONS, describe_input, input_record, read_graph, reread_graph

COMMANDS = (
    *mean.COMMANDS,
    *geometric.COMMANDS,
    *cycles.COMMANDS,
    *basis.COMMANDS,
    *rings.COMMANDS,
    *acyclic.COMMANDS,
    *vertex_sets.COMMANDS,
)


class CheckFailedError(CyclekitError):
    """--check was given, and the graph has what it looks for."""


@keeps_subnormals
def run(arguments: Namespace) -> None:
    given = {name: value for name, value in vars(arguments).items() if name in READING_OPTIONS}
    if arguments.command == "verify":
        _verify(arguments, given)
    else:
        _solve(
            _command(arguments.command, arguments.variant, arguments.undirected), arguments, given
        )


def _command(name: str, variant: str | None, undirected: bool) -> Command:
    command = next(c for c in COMMANDS if (c.name, c.variant) == (name, variant))
    if undirected and not command.either_direction:
        takers = [f"--{c.variant}" for c in COMMANDS if c.name == name and c.either_direction]
        raise InputError(f"{name} takes an undirected graph only with {' or '.join(takers)}")
    return dataclasses.replace(command, directed=False) if undirected else command


def _solve(command: Command, arguments: Namespace, given: dict[str, Any]) -> None:
    if arguments.plot is not None:
        check_output(arguments.plot)
    graph, report = read_graph(command, arguments.file, given, arguments.progress)
    result = command.solve(graph, arguments)
    if arguments.json:
        described = input_record(arguments.file, graph, report, given)
        for guess in report.guesses:
            print_lines([("Note", guess)], sys.stderr)
        fields = command.to_json(graph, result, arguments)
        print_result(_question(command) | {"input": described} | fields)
    else:
        answer = command.describe(graph, result, arguments)
        print_lines(describe_input(arguments.file, graph, report) + answer, sys.stdout)
    if arguments.plot is not None:  # This comes late, so that a failure does not lose the answer.
        plot(graph, result, arguments.plot)
    if arguments.check and command.check and command.check.is_found(graph, result):
        raise CheckFailedError(f"the graph has {command.check.looks_for}")


def _question(command: Command) -> dict[str, Any]:
    """Returns the stored fields that say which command ran."""
    fields: dict[str, Any] = {"command": command.name}
    if command.variant:
        fields["variant"] = command.variant
    if command.either_direction:
        fields["directed"] = command.directed
    return fields


def _stored_command(fields: Fields) -> Command:
    """Returns the command that the fields of `_question` name."""
    name = fields.choice("command", dict.fromkeys(command.name for command in COMMANDS))
    variants = [c.variant for c in COMMANDS if c.name == name and c.variant]
    variant = fields.choice("variant", variants) if fields.has("variant") else None
    command = _command(name, variant, undirected=False)
    if command.either_direction:
        return dataclasses.replace(command, directed=fields.get("directed", bool))
    return command


def _verify(arguments: Namespace, given: dict[str, Any]) -> None:
    if arguments.file == arguments.result == "-":
        raise InputError("only one of the graph and the result can come from standard input")
    fields = load_result(arguments.result)
    command = _stored_command(fields)
    graph, report = reread_graph(command, arguments.file, given, fields.record("input"))
    verdict = command.verify(graph, fields)
    if arguments.strict:
        require_all_checked(list(verdict.unchecked))
    lines = [*describe_input(arguments.file, graph, report), ("Verified", verdict.shown)]
    lines += [("Unchecked", f"{claim}, which has no certificate") for claim in verdict.unchecked]
    print_lines(lines, sys.stdout)

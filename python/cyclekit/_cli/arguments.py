"""The grammar of the command line."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import _core
from .._errors import InputError
from .command import Command
from .reading import FILE_HELP, add_reading_options


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parse_arguments(argv: Sequence[str] | None, commands: Sequence[Command]) -> Namespace:
    parser = _Parser(
        prog="cyclekit",
        description="Optimal cycles, minimum cycle bases and acyclic subgraphs, with proofs.",
        epilog="Exit status: 0 for an answer; 1 for a failed verification, a failed --check or "
        "constraints that cannot be met; 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"cyclekit {_core.version}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add_command(name: str, summary: str) -> ArgumentParser:
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            usage=f"%(prog)s [options] FILE{' RESULT.json' * (name == 'verify')}",
        )
        subparser.add_argument("file", metavar="FILE", help=FILE_HELP)
        return subparser

    for command in (command for command in commands if command.variant is None):
        subparser = add_command(command.name, command.summary)
        _add_own_options(subparser, [other for other in commands if other.name == command.name])
        _add_solving_options(subparser, command)
        add_reading_options(subparser, "reading FILE", command.needs_times)

    subparser = add_command("verify", "check a result that --json printed against its graph")
    subparser.add_argument("result", metavar="RESULT.json", help="the result; - for standard input")
    subparser.add_argument(
        "--strict", action="store_true", help="also fail if some claim has no certificate"
    )
    add_reading_options(subparser, "reading FILE (by default as the result says)", True)
    return parser.parse_args(argv)


def _add_own_options(parser: ArgumentParser, variants: list[Command]) -> None:
    """Adds the options of a command and of its variants."""
    add = parser.add_argument
    parser.set_defaults(variant=None, undirected=False, check=False)
    for command in variants:
        if name := command.variant:
            add(f"--{name}", dest="variant", action="store_const", const=name, help=command.summary)
        command.add_options(parser)
    if any(command.either_direction for command in variants):
        add("--undirected", action="store_true", help="take the edges as undirected")
    if check := variants[0].check:
        add("--check", action="store_true", help=f"exit with 1 if there is {check.looks_for}")


def _add_solving_options(parser: ArgumentParser, command: Command) -> None:
    add = parser.add_argument
    if command.methods:
        default, *others = command.methods
        choices = f"{default} (the default), {', '.join(others)}"
        add("--method", choices=command.methods, default=default, metavar="NAME", help=choices)
    add("--threads", type=int, metavar="N", help="use at most N threads (default: all cores)")
    add("--json", action="store_true", help="print the whole result as JSON")
    add("--plot", metavar="OUT.png", help="draw the result in a PNG, SVG or PDF file")
    add(
        "--no-progress",
        dest="progress",
        action="store_const",
        const=False,
        help="show no progress bar (only long runs on a terminal have one)",
    )

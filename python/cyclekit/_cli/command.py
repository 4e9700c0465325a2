"""What a family tells the frame about one of its commands."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._json.fields import Fields, stored_fields
from .._text import Line


class Verdict(NamedTuple):
    """What `verify` has shown, as a clause such as "the minimum mean is 7/3", and what not."""

    shown: str
    unchecked: Sequence[str] = ()


class Check(NamedTuple):
    """What --check looks for, such as "a cycle", and the test of whether a solve has found it."""

    looks_for: str
    is_found: Callable[[Any, Any], bool]


@dataclass(frozen=True, kw_only=True)
class Command:
    """A subcommand that reads one graph and solves one problem on it.

    The frame reads the graph, and owns --json, --plot, --threads, --method and all errors.

    Attributes
    ----------
    name, summary
        For the command line and its help.
    variant
        If it is given, this is the command that ``cyclekit NAME --VARIANT`` runs. It has the
        options of the plain command beside its own, and must refuse those that it cannot honour.
    directed, needs_times
        How to read the graph.
    either_direction
        Whether the command has the option --undirected.
    methods
        The choices of --method, the default first. If there are none, there is no such option.
    check
        If it is given, the command has the option --check.
    add_options(parser)
        Adds the command's own options.
    solve(graph, arguments)
        Returns the result, or None for "there is none". It passes on ``arguments.method``,
        ``arguments.threads`` and ``arguments.progress``.
    describe(graph, result, arguments)
        Returns the summary for people, as (heading, text) lines.
    to_json(graph, result, arguments)
        Returns the fields to store. By default they are the result's own.
    verify(graph, fields)
        Rebuilds the result from those fields and checks it, or raises `VerificationError`.
    """

    name: str
    summary: str
    variant: str | None = None
    directed: bool = True
    needs_times: bool = False
    either_direction: bool = False
    methods: tuple[str, ...] = ()
    check: Check | None = None
    add_options: Callable[[ArgumentParser], None] = lambda parser: None
    solve: Callable[[Any, Namespace], Any]
    describe: Callable[[Any, Any, Namespace], list[Line]]
    to_json: Callable[[Any, Any, Namespace], dict[str, Any]] = lambda graph, result, arguments: (
        stored_fields(result)
    )
    verify: Callable[[Any, Fields], Verdict]

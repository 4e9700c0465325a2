"""What a family tells the frame about one of its commands."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._json.document import Fields
from .._text import Line


@dataclass(frozen=True, kw_only=True)
class Command:
    """A subcommand that reads one graph and solves one problem on it.

    The frame reads the graph, and owns --json, --plot, --threads, --method and all errors.

    Attributes
    ----------
    name, summary
        For the command line and its help.
    directed, needs_times
        How to read the graph.
    methods
        The choices of --method, the default first; if there are none, there is no such option.
    add_options(parser)
        Adds the command's own options.
    solve(graph, arguments)
        The result, or None for "there is none". It passes on ``arguments.method``,
        ``arguments.threads`` and ``arguments.progress``.
    describe(graph, result, arguments)
        The summary for people, as (heading, text) lines. `screen` formats numbers and labels.
    to_json(graph, result, arguments)
        The result's fields, a stored format. Arrays, Fractions and infinities may be left in.
    verify(graph, fields)
        Rebuilds the result from those fields and checks it. It returns what it has shown, as a
        clause such as "the minimum mean is 7/3", or raises `VerificationError`.
    """

    name: str
    summary: str
    directed: bool = True
    needs_times: bool = False
    methods: tuple[str, ...] = ()
    add_options: Callable[[ArgumentParser], None] = lambda parser: None
    solve: Callable[[Any, Namespace], Any]
    describe: Callable[[Any, Any, Namespace], list[Line]]
    to_json: Callable[[Any, Any, Namespace], dict[str, Any]]
    verify: Callable[[Any, Fields], str]

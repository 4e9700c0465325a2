"""Reads rows that name a vertex and then its successors.

a: b c        a rule of make; commas may part the names, and brackets surround them
a b c         NetworkX's adjacency list
"""

import re
import reprlib
from collections.abc import Iterator
from typing import NamedTuple

from ... import _core
from ..errors import LineError
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from .free_rows import QUOTED, NamedEdges, all_rows, first_rows, unquoted

# Only a colon before a blank ends the head of a rule, so that a name may hold one.
_COLON = re.compile(r"::?(?:\s|$)")
_HEAD = re.compile(rf"{QUOTED}|[^,;|{{\t]+")
_SPACED_NAME = re.compile(rf"{QUOTED}|(?:\\ |\S)+")
_LISTED_NAME = re.compile(rf"{QUOTED}|[^\s,][^,]*")


class _Rule(NamedTuple):
    """`head` is the text before the colon, and `rest` the text after it."""

    line: int
    head: str
    rest: str


def _split_at_colon(row: str) -> list[str] | None:
    """Returns the head and the rest of a row, if it is a rule."""
    parts = [part.strip() for part in _COLON.split(row.partition(" # ")[0].strip())]
    return parts if len(parts) == 2 and _HEAD.fullmatch(parts[0]) else None


def are_rules(text: Text, options: Options) -> bool:
    """Returns whether the first row and most of the next are rules, and some have successors."""
    rows = list(map(_split_at_colon, first_rows(text, options)))
    rules = list(filter(None, rows))
    if not rows or not rows[0] or 2 * len(rules) < len(rows):
        return False
    return len(rules) == len(rows) or any(rest for _, rest in rules)


def read_adjacency_list(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    """Reads rows of names, with or without a colon after the first."""
    if are_rules(text, options):
        return read_rules(text, options, report, run)
    report.format = "adjacency list"
    delimiter = options.delimiter
    if delimiter is None:
        delimiter = "," if any("," in row for row in first_rows(text, options)) else " "
    edges = NamedEdges(text)
    # NetworkX's first comment is the name of a program, so no comment is taken for a row.
    for line, row in all_rows(text, lambda row: False, options, report):
        row = row.partition(" # ")[0]
        first, *others = _SPACED_NAME.findall(row) if delimiter == " " else row.split(delimiter)
        names = [unquoted(name, line) for name in (first, *filter(str.strip, others))]
        source, *targets = edges.number(names)
        edges.join([source], targets, line, {})
    return edges.graph(options, report, run)


def read_rules(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    """Reads rows such as "a: b c"."""
    report.format = "rules such as 'a: b c'"
    rules = list(_rules(text, options, report))
    heads = {rule.head for rule in rules}
    # Names may hold blanks if commas part them, or if one such name is also the head of a rule.
    has_blanks_in_names = any("," in rest or (" " in rest and rest in heads) for *_, rest in rules)
    find_names = (_LISTED_NAME if has_blanks_in_names else _SPACED_NAME).findall

    def names_in(part: str, line: int) -> list[str]:
        return [
            unquoted(name.replace("\\ ", " "), line) for name in find_names(part) if name != "|"
        ]

    edges, shared_head = NamedEdges(text), None
    for line, head, rest in rules:
        sources = edges.number(names_in(head, line))
        edges.join(sources, edges.number(names_in(rest, line)), line, {})
        if len(sources) > 1:
            shared_head = shared_head or head
    if shared_head:
        report.guesses.append(
            f"{reprlib.repr(shared_head)} is read as several vertices, as make reads it; "
            "put quotes around a name that holds blanks"
        )
    if _are_ballots(rules):
        report.guesses.append(
            "the rows are read as a vertex and its successors, though they look like ballots, "
            "each with its count, as in PrefLib's files"
        )
    return edges.graph(options, report, run)


def _rules(text: Text, options: Options, report: Report) -> Iterator[_Rule]:
    first_command, indent = None, None
    for line, row in all_rows(text, _split_at_colon, options, report):
        indent = len(row) - len(row.lstrip()) if indent is None else indent
        if row[indent : indent + 1] == "\t":
            first_command = first_command or line
            continue
        if not (parts := _split_at_colon(row)) or re.search(r"\$[({]", row):
            shown = reprlib.repr(row.strip())
            raise LineError(
                line, f"expected a rule such as 'a: b c' without variables, not {shown}"
            )
        head, rest = parts[0], parts[1].rstrip(",; ")
        if rest.startswith(("[", "{")):
            if not rest.endswith(("]", "}")):
                raise LineError(line, "a bracket is never closed; is the file cut off?")
            rest = rest[1:-1].strip()
        if head != ".PHONY":
            yield _Rule(line, head, rest)
    if first_command:
        report.guesses.append(
            f"line {first_command} and the others that start with a tab are skipped, as the "
            "commands of a makefile"
        )


def _are_ballots(rules: list[_Rule]) -> bool:
    """Ballots rank the same candidates in different orders, after the number of their voters."""
    rankings = {rule.rest for rule in rules}
    if not all(rule.head.isdecimal() for rule in rules) or len(rankings) < 2:
        return False
    return len({frozenset(re.findall(r"\w+", ranking)) for ranking in rankings}) == 1

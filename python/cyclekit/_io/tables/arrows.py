"""Reads rows of arrows, as people type them and as they stand in the body of a DOT file.

    "a" -> "b" [weight=2];
    a -> b -> c, d
    New York <-> Boston: 215

This is looser than DOT, in which a name such as ``my-app.js`` needs quotes.
"""

import itertools
import re
import reprlib

from ... import _core
from ..._columns import NUMBER
from ..errors import LineError
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from .free_rows import QUOTED, NamedEdges, all_rows, first_rows, unquoted

_FORWARD = r"-{1,3}>|={1,2}>|[\u2192\u21d2\u27f6\u2794]"
_BACKWARD = r"<-{1,3}|[\u2190\u27f5]"
_BOTH_WAYS = r"<-{1,3}>|<=>|\u2194"
_ARROW = rf'{_BOTH_WAYS}|{_FORWARD}|{_BACKWARD}|(?<=[\s"])--(?=[\s"])'
_IS_ARROW = re.compile(f"{_ARROW}|--").fullmatch
_POINTS_LEFT = re.compile(f"{_BOTH_WAYS}|{_BACKWARD}").fullmatch
_POINTS_RIGHT = re.compile(f"{_BOTH_WAYS}|{_FORWARD}|--").fullmatch

_ATTRIBUTES_START = r"\[\s{0,9}\w{1,40}\s{0,9}="
_ATTRIBUTES = rf'{_ATTRIBUTES_START}(?:"(?:[^"\\]|\\.)*"|[^\]"])*\]?'
_ATTRIBUTE = re.compile(rf"\b(\w+)\s{{0,9}}=\s{{0,9}}({QUOTED}|[^\s,;\]]+)")
# A word may hold a short group in parentheses, as the name "f(x, y)" does.
_WORD = rf"(?:\([^()]{{0,200}}\)|(?!{_ARROW}|{_ATTRIBUTES_START})[^\s,;])+"
_REMARK = r"(?:#|//)\s"
_TOKEN = re.compile(rf"{_REMARK}.*|{QUOTED}|{_ARROW}|[,;]|{_ATTRIBUTES}|{_WORD}")

_IS_ARROW_ROW = re.compile(
    rf'(?:{QUOTED}|(?:\([^()]*\)|[^,;|\t"(])+?)\s*(?:{_ARROW})\s*[^\s,;]'
).match
_IS_VERTEX_ROW = re.compile(rf"(?:{QUOTED}|[^\s,;]+)\s*({_ATTRIBUTES_START}.*|;)").fullmatch
# The edge list's reader takes rows like these, and much faster.
_PLAIN_NAME = rb'(?:"[^"\\]*"|[^\s",;\[]*[^\s",;\[:])'
_PLAIN_ROW = re.compile(
    rb"%s[ \t]+(?:->|=>|--|\xe2\x86\x92)[ \t]+%s((?:[ \t]+[-+.,/\deE]*\d)*)"
    % (_PLAIN_NAME, _PLAIN_NAME)
)


def are_arrows(text: Text, options: Options) -> bool:
    """Returns whether most of the first rows are arrows that would not do as an edge list."""
    rows = first_rows(text, options)
    arrow_rows = list(filter(_IS_ARROW_ROW, rows))
    if not arrow_rows or 2 * (len(arrow_rows) + sum(map(bool, map(_IS_VERTEX_ROW, rows)))) < len(
        rows
    ):
        return False
    if len(arrow_rows) < len(rows):
        # The names in a table may hold arrows too, but then its delimiter is in every row.
        if any(all(mark in row for row in rows) for mark in ",\t"):
            return False
        if _is_title(rows[0]) and not all(re.search(rf'[\s"]({_ARROW})', s) for s in rows[1:]):
            return False
    return not _are_plain(text, options, has_title=_is_title(rows[0]))


def _is_title(row: str) -> bool:
    return not re.search(_ARROW, row) and not _IS_VERTEX_ROW(row.strip()) and '"' not in row


def _are_plain(text: Text, options: Options, has_title: bool) -> bool:
    """Returns whether all rows of the head are like "a -> b 3", with equally many numbers."""
    marks = tuple(mark.encode() for mark in options.comments)
    lines = (line.partition(b" # ")[0].strip() for line in text.whole_lines().splitlines())
    rows = [_PLAIN_ROW.fullmatch(s) for s in lines if s and not s.startswith(marks)][has_title:]
    return all(rows) and len({len(row[1].split()) for row in rows if row}) == 1


def read_arrows(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "arrows such as 'a -> b'"
    edges = NamedEdges(text)
    has_title = _is_title(first_rows(text, options)[0])
    for k, (line, row) in enumerate(all_rows(text, _IS_ARROW_ROW, options, report)):
        if k == 0 and has_title:
            report.notes.append(f"line {line} is skipped as a title")
            continue
        tokens = [token for token in _TOKEN.findall(row) if not re.match(_REMARK, token)]
        for is_semicolon, statement in itertools.groupby(tokens, ";".__eq__):
            if not is_semicolon:
                _add_statement(edges, list(statement), line)
    return edges.graph(options, report, run)


def _add_statement(edges: NamedEdges, tokens: list[str], line: int) -> None:
    attributes = _take_attributes(tokens, line)
    edges.has_default_weight |= "weight" in attributes  # The default is that of DOT.
    arrows = list(filter(_IS_ARROW, tokens))
    if not arrows:
        if attributes and tokens in (["node"], ["graph"]):
            return  # These defaults of DOT concern only the drawing.
        if len(tokens) != 1 or tokens == ["edge"] or re.match(r"\w+=", tokens[0]):
            shown = reprlib.repr(" ".join(tokens))
            raise LineError(line, f"expected an arrow such as 'a -> b', not {shown}")

    groups: list[list[str]] = [[]]
    for token in tokens:
        if _IS_ARROW(token):
            groups.append([])
        else:
            groups[-1].append(token)
    if arrows and (weight := _take_weight(groups[0], groups[-1])) is not None:
        attributes["weight"] = weight
    vertices = [edges.number(_names_in_group(group, line)) for group in groups]
    for arrow, (left, right) in zip(arrows, itertools.pairwise(vertices), strict=True):
        if _POINTS_RIGHT(arrow):
            edges.join(left, right, line, attributes, is_arc=arrow != "--")
        if _POINTS_LEFT(arrow):
            edges.join(right, left, line, attributes)


def _take_attributes(tokens: list[str], line: int) -> dict[str, str]:
    """Removes lists such as "[weight=2]" from the end of a statement, and returns their entries."""
    attributes: dict[str, str] = {}
    while tokens and re.match(_ATTRIBUTES_START, tokens[-1]):
        if not tokens[-1].endswith("]"):
            raise LineError(line, "a bracket is never closed; is the file cut off?")
        for name, value in reversed(_ATTRIBUTE.findall(tokens.pop())):
            attributes.setdefault(name, value.strip("\"'"))
    return attributes


def _take_weight(first: list[str], last: list[str]) -> str | None:
    """Removes the end of "a -> b 3", "a -> b (3)", "a -> b: 3" or "a -> b: any remark".

    `first` and `last` are the tokens before the first arrow and after the last.
    """
    colon = next((k for k, token in enumerate(last[:-1]) if token.endswith(":")), None)
    if colon is not None and not any(token.endswith(":") for token in first[:-1]):
        remark = " ".join(last[colon + 1 :])
        last[colon:] = filter(None, [last[colon].removesuffix(":")])
        return remark if re.match(r"[-+.\u2212]*\d", remark) else None
    if len(last) < 2 or last[-2] == "," or not NUMBER.fullmatch(number := last[-1].strip("()[]")):
        return None
    # In "Bus 1 -> Bus 2" the number is a part of the name.
    if len(last) == len(first) and NUMBER.fullmatch(first[-1].strip("()[]")):
        return None
    last.pop()
    return number


def _names_in_group(tokens: list[str], line: int) -> list[str]:
    """Returns the names between two arrows. Commas part them, and words in a row are one name."""
    if any(token[0] in "{}" or re.match(_ATTRIBUTES_START, token) for token in tokens):
        raise LineError(line, "this looks like a part of a DOT file; put it in 'digraph { }'")
    if tokens and tokens[0].startswith("[") and tokens[-1].endswith("]"):
        tokens = _TOKEN.findall(" ".join(tokens)[1:-1])
        if not tokens:
            return []
    names = []
    for is_comma, group in itertools.groupby(tokens, ",".__eq__):
        if not is_comma:
            words = list(group)
            is_quoted = any(word.startswith('"') for word in words)
            names += [unquoted(word, line) for word in (words if is_quoted else [" ".join(words)])]
    if not names:
        raise LineError(line, "an arrow lacks a vertex at one end; is the file cut off?")
    return names

"""Reads rows that name a vertex and its successors, as dependency tools print them.

a: b c              a rule of make; commas may part the names, and brackets surround them
"a" -> "b";         an arrow, or a chain of them, as in the body of a DOT file
a b c               NetworkX's adjacency list
"""

import itertools
import re
import reprlib
from collections.abc import Callable, Iterator

import numpy as np

from ... import _core
from ..._columns import NUMBER
from ..._core.io import MAX_LINE_BYTES
from ..._doubts import doubts_about_labels
from ..._text import show_label
from ..documents.attributes import AttributedEdges, graph_of_edges
from ..errors import LineError
from ..labels import decode_document, number_names
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from .layout import SAMPLE_ROWS

_QUOTED = r'"(?:[^"\\]|\\.)*"' + r"|'[^']*'(?=[\s,;:\]]|$)"
_FORWARD = r"-{1,3}>|={1,2}>|[\u2192\u21d2\u27f6\u2794]"
_BACKWARD = r"<-{1,3}|[\u2190\u27f5]"
_BOTH_WAYS = r"<-{1,3}>|<=>|\u2194"
_UNDIRECTED = r"(?<=[\s\"])--(?=[\s\"])"
_ARROW = f"{_BOTH_WAYS}|{_FORWARD}|{_BACKWARD}|{_UNDIRECTED}"
_IS_ARROW = re.compile(f"{_BOTH_WAYS}|{_FORWARD}|{_BACKWARD}|--").fullmatch
_SETTING = r"\[\s{0,9}\w{1,40}\s{0,9}="
# A word may hold a short group in parentheses, as the name "f(x, y)" does.
_WORD = rf"(?:\([^()]{{0,200}}\)|(?!{_ARROW}|{_SETTING})[^\s,;])+"
_ATTRIBUTES = rf"{_SETTING}(?:{_QUOTED}|[^\]\"'])*\]?"
_ARROW_TOKEN = re.compile(rf"(?:#\s|//).*|{_QUOTED}|{_ARROW}|[,;]|{_ATTRIBUTES}|{_WORD}")
_ATTRIBUTE = re.compile(rf"\b(\w+)\s*=\s*({_QUOTED}|[^\s,;\]]+)")
_ARROW_ROW = re.compile(rf"(?:{_QUOTED}|(?:\([^()]*\)|[^,;|\t\"(])+?)\s*(?:{_ARROW})\s*[^\s,;]")
_VERTEX_ROW = re.compile(rf"(?:{_QUOTED}|[^\s,;]+)\s*({_SETTING}.*|;)")
# The edge list's reader takes these rows, and much faster.
_PLAIN_ARROW_ROW = re.compile(
    rb'("[^"\\]*"|[^\s",;\[]+)[ \t]+(->|=>|--|\xe2\x86\x92)[ \t]+("[^"\\]*"|[^\s",;\[]*[^\s",;\[:])'
    rb"((?:[ \t]+[-+.,/\deE]*\d)*)"
)

_RULE = re.compile(rf"({_QUOTED}|(?:[^\s,;|:{{]|:+(?=[^\s:])| )+?)::?(?:\s+(?!.*:\s)(.*))?")
_SPACED_NAME = re.compile(rf"{_QUOTED}|(?:\\ |\S)+")
_LISTED_NAME = re.compile(rf"{_QUOTED}|[^\s,][^,]*")
_NAME_WITH_NUMBER = re.compile(r"(.+?) ?[=:(] ?-?[\d.]+\)?")

Reader = Callable[[Text, Options, Report, _core.Run], AnyGraph]


def find_rule_reader(text: Text, options: Options) -> Reader | None:
    """Returns the text's reader if its first row, and most of the next, are rules or arrows."""
    start = text.whole_lines().decode(errors="replace")
    lines = (found[0] for found in re.finditer(r"[^\r\n]+", re.sub(r"\\\r?\n", " ", start[:20000])))
    rows = [
        line.strip()[:400]
        for line in itertools.islice(lines, SAMPLE_ROWS)
        if not _is_comment(line, options)
    ]

    def most(is_row: Callable[[str], object], rows: list[str]) -> bool:
        return bool(rows and is_row(rows[0])) and 2 * sum(map(bool, map(is_row, rows))) >= len(rows)

    # The names in a table may hold arrows too, but then a delimiter comes first in some rows.
    arrow_rows = sum(map(bool, map(_ARROW_ROW.match, rows)))
    if arrow_rows < len(rows) and any(all(mark in row for row in rows) for mark in ",\t"):
        arrow_rows = 0
    if arrow_rows and most(lambda row: _ARROW_ROW.match(row) or _VERTEX_ROW.fullmatch(row), rows):
        return None if _are_plain_arrows(text, options) else read_arrows
    return read_rules if most(_RULE.fullmatch, rows) and re.search(r":\s+\S", start) else None


def _is_comment(line: str, options: Options) -> bool:
    """Blank lines count as comments too."""
    return not line.strip() or line.lstrip().startswith((*options.comments, "//"))


def _are_plain_arrows(text: Text, options: Options) -> bool:
    """Returns whether all rows of the head are like "a -> b 3", with equally many numbers."""
    marks = tuple(mark.encode() for mark in options.comments)
    lines = (line.partition(b" # ")[0].strip() for line in text.whole_lines().splitlines())
    rows = [_PLAIN_ARROW_ROW.fullmatch(s) for s in lines if s and not s.startswith(marks)]
    return all(rows) and len({len(row[4].split()) for row in rows if row}) == 1


def _lines(text: Text, options: Options, report: Report) -> Iterator[tuple[int, str]]:
    """Yields the lines that are not comments, with their numbers. A last backslash joins two."""
    parts: list[str] = []
    for number, line in enumerate(decode_document(text, report).split("\n"), text.first_line):
        if line.endswith("\\"):
            parts.append(line[:-1])
            continue
        first, line, parts = number - len(parts), " ".join([*parts, line]), []
        if len(line) > MAX_LINE_BYTES:
            raise LineError(first, f"the row is longer than the limit of {MAX_LINE_BYTES} bytes")
        if not _is_comment(line, options):
            yield first, line
    if parts:
        raise LineError(number, "the last line ends in a backslash; is the file cut off?")


def _unquoted(name: str, line: int) -> str:
    if re.fullmatch(_QUOTED, name):
        name = name[1:-1].replace('\\"', '"')
    elif name.startswith('"'):
        raise LineError(line, "a quote is never closed; is the file cut off?")
    if not name.strip():
        raise LineError(line, "a vertex's name is blank")
    return name.strip()


class _Edges:
    """Collects vertices and edges by their names."""

    # A row with many sources and many targets could otherwise describe a huge graph.
    _MAX_EDGES_PER_NAME = 100

    def __init__(self) -> None:
        self.names: dict[str, int] = {}
        self.ends: list[tuple[int, int]] = []
        self.lines: list[int] = []
        self.is_arc: list[bool] = []
        self.attributes: list[dict[str, str]] = []

    def number(self, names: list[str]) -> list[int]:
        return [self.names.setdefault(name, len(self.names)) for name in names]

    def join(
        self,
        sources: list[int],
        targets: list[int],
        line: int,
        attributes: dict[str, str],
        is_arc: bool = True,
    ) -> None:
        if min(len(sources), len(targets)) > self._MAX_EDGES_PER_NAME:
            limit = self._MAX_EDGES_PER_NAME
            raise LineError(line, f"the row has more than the limit of {limit} names on each side")
        count = len(sources) * len(targets)
        self.ends += itertools.product(sources, targets)
        self.lines += [line] * count
        self.is_arc += [is_arc] * count
        self.attributes += [attributes] * count

    def graph(self, options: Options, report: Report, run: _core.Run) -> AnyGraph:
        vertices, labels = number_names(list(self.names))
        ends = np.array(self.ends, dtype=np.int32).reshape(-1, 2)
        sources, targets = (ends if vertices is None else vertices[ends]).T
        edges = AttributedEdges.from_dicts(sources, targets, labels, self.attributes)
        edges.lines, edges.is_arc = self.lines, np.array(self.is_arc, dtype=bool)
        report.guesses += self._numbers_among_targets() or doubts_about_labels(
            labels, sources, targets
        )
        return graph_of_edges(edges, options, report, run)

    def _numbers_among_targets(self) -> list[str]:
        """Looks for weights that were read as vertices, or as a part of their names."""
        names = list(self.names)
        sources = {names[u] for u, _ in self.ends}
        if any(map(NUMBER.fullmatch, sources)):
            return []
        for name in (name for name in names if name not in sources and re.search(r"\d", name)):
            with_number = _NAME_WITH_NUMBER.fullmatch(name[:400])
            if NUMBER.fullmatch(name) or (with_number and with_number[1] in sources):
                return [
                    f"{reprlib.repr(name)} is read as a vertex, though it looks like a weight; "
                    "weights need an edge list"
                ]
        return []


def read_adjacency_list(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    """Reads rows that list a vertex and then its successors, with or without a colon."""
    if find_rule_reader(text, options) is read_rules:
        return read_rules(text, options, report, run)
    report.format = "adjacency list"
    edges = _Edges()
    delimiter = None if options.delimiter == " " else options.delimiter
    if options.delimiter is None and re.match(rb"[^\s,]+,", text.head):
        delimiter = ","
    for line, row in _lines(text, options, report):
        row = row.partition(" # ")[0]
        cells = row.split(delimiter) if delimiter else _SPACED_NAME.findall(row)
        source, *targets = edges.number(
            [_unquoted(cell.strip(), line) for k, cell in enumerate(cells) if cell.strip() or not k]
        )
        edges.join([source], targets, line, {})
    return edges.graph(options, report, run)


def read_rules(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    """Reads rows such as "a: b c"."""
    report.format = "rules such as 'a: b c'"
    rules = list(_split_rules(text, options, report))
    heads = {head for _, head, _ in rules}
    # Names may hold blanks if commas part them, or if one such name is also the head of a rule.
    has_blanks_in_names = any("," in rest or (" " in rest and rest in heads) for *_, rest in rules)
    find_names = (_LISTED_NAME if has_blanks_in_names else _SPACED_NAME).findall

    def names_in(part: str, line: int) -> list[str]:
        return [
            _unquoted(n.strip().replace("\\ ", " "), line) for n in find_names(part) if n != "|"
        ]

    edges, shared_heads = _Edges(), []
    for line, head, rest in rules:
        sources = edges.number(names_in(head, line))
        edges.join(sources, edges.number(names_in(rest, line)), line, {})
        if len(sources) > 1:
            shared_heads.append(head)
    if shared_heads:
        report.guesses.append(
            f"{reprlib.repr(shared_heads[0])} is read as several vertices, as make reads it; "
            "put quotes around a name that holds blanks"
        )
    if _are_ballots([rest for *_, rest in rules], heads):
        report.guesses.append(
            "the rows are read as a vertex and its successors, though they look like ballots, "
            "each with its count, as in PrefLib's files"
        )
    return edges.graph(options, report, run)


def _split_rules(text: Text, options: Options, report: Report) -> Iterator[tuple[int, str, str]]:
    """Yields each rule's line, the text before its colon, and the text after it."""
    first_recipe, indent = None, None
    for line, row in _lines(text, options, report):
        indent = len(row) - len(row.lstrip()) if indent is None else indent
        if row[indent : indent + 1] == "\t":
            first_recipe = first_recipe or line
            continue
        rule = _RULE.fullmatch(row.partition(" #")[0].strip())
        if not rule or re.search(r"\$[({]", row):
            shown = reprlib.repr(row.strip())
            raise LineError(
                line, f"expected a rule such as 'a: b c' without variables, not {shown}"
            )
        rest = (rule[2] or "").rstrip(";").strip()
        if rest.startswith(("[", "{")):
            if not rest.endswith(("]", "}")):
                raise LineError(line, "a bracket is never closed; is the file cut off?")
            rest = rest[1:-1]
        if rule[1] != ".PHONY":
            yield line, rule[1].strip(), rest.strip()
    if first_recipe:
        report.guesses.append(
            f"line {first_recipe} and the others that start with a tab are skipped, as the "
            "commands of a makefile"
        )


def _are_ballots(lists: list[str], heads: set[str]) -> bool:
    """Ballots rank the same candidates in different orders, after the number of their voters."""
    if not all(map(str.isdecimal, heads)) or len(set(lists)) < 2:
        return False
    return len({frozenset(re.findall(r"\w+", ranking)) for ranking in lists}) == 1


def read_arrows(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    """Reads rows such as "a -> b -> c, d [weight=2];"."""
    report.format = "arrows such as 'a -> b'"
    edges = _Edges()
    for line, row in _lines(text, options, report):
        tokens = [t for t in _ARROW_TOKEN.findall(row) if not re.match(r"#\s|//", t)]
        for is_end, statement in itertools.groupby(tokens, ";".__eq__):
            if not is_end:
                _add_statement(edges, list(statement), line)
    return edges.graph(options, report, run)


def _add_statement(edges: _Edges, tokens: list[str], line: int) -> None:
    attributes: dict[str, str] = {}
    while tokens and re.match(_SETTING, tokens[-1]):
        if not tokens[-1].endswith("]"):
            raise LineError(line, "a bracket is never closed; is the file cut off?")
        found = _ATTRIBUTE.findall(tokens.pop())
        attributes = {name: value.strip("\"'") for name, value in found} | attributes
    groups: list[list[str]] = [[]]
    arrows = []
    for token in tokens:
        if _IS_ARROW(token):
            arrows.append(token)
            groups.append([])
        else:
            groups[-1].append(token)
    if not arrows and attributes and tokens in (["node"], ["graph"]):
        return  # DOT's defaults for the drawing say nothing about the graph.
    if arrows and (weight := _take_weight(groups)) is not None:
        attributes["weight"] = weight
    if not arrows and (len(tokens) != 1 or tokens == ["edge"] or "=" in tokens[0].strip('"')[:40]):
        shown = show_label(" ".join(tokens))
        raise LineError(line, f"expected an arrow such as 'a -> b', not {shown!r}")

    vertices = [edges.number(_names_in_group(group, line)) for group in groups]
    for arrow, (left, right) in zip(arrows, itertools.pairwise(vertices), strict=True):
        points_left = bool(re.fullmatch(f"{_BACKWARD}|{_BOTH_WAYS}", arrow))
        if not points_left or re.fullmatch(_BOTH_WAYS, arrow):
            edges.join(left, right, line, attributes, is_arc=arrow != "--")
        if points_left:
            edges.join(right, left, line, attributes)


def _take_weight(groups: list[list[str]]) -> str | None:
    """Removes the end of "a -> b 3", "a -> b: 3", "a -> b (3)" or "a -> b : any text"."""
    first, last = groups[0], groups[-1]
    if ":" in last[1:]:
        remark = " ".join(last[last.index(":", 1) + 1 :])
        del last[last.index(":", 1) :]
        return remark if NUMBER.fullmatch(remark) else None
    if len(last) < 2 or last[-2] == "," or not NUMBER.fullmatch(number := last[-1].strip("()[]")):
        return None
    # In "Bus 1 -> Bus 2" the number is a part of the name.
    if len(last) == len(first) and NUMBER.fullmatch(first[-1].strip("()[]")):
        return None
    last[-2:] = [last[-2].removesuffix(":")]
    return number


def _names_in_group(tokens: list[str], line: int) -> list[str]:
    """Returns the names between two arrows. Commas part them, and words in a row are one name."""
    names = []
    for is_comma, words in itertools.groupby(tokens, ",".__eq__):
        if is_comma:
            continue
        parts = list(words)
        if any(part.startswith(("{", "}")) or re.match(_SETTING, part) for part in parts):
            raise LineError(line, "this looks like a part of a DOT file; put it in 'digraph { }'")
        is_quoted = any(part.startswith('"') for part in parts)
        names += [_unquoted(part, line) for part in (parts if is_quoted else [" ".join(parts)])]
    if not names:
        raise LineError(line, "an arrow lacks a vertex at one end; is the file cut off?")
    return names

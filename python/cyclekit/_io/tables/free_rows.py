"""What `rules` and `arrows` share. Their rows have any number of names, and no columns."""

import itertools
import re
import reprlib
from collections.abc import Callable, Iterator

import numpy as np

from ... import _core
from ..._columns import NUMBER
from ..._core.io import MAX_LINE_BYTES
from ..._doubts import doubts_about_labels
from ..documents.attributes import AttributedEdges, graph_of_edges
from ..errors import LineError
from ..labels import decode_document, number_names
from ..reading import AnyGraph, Options, Report, spell_option
from ..streams.text import Text
from .layout import SAMPLE_ROWS

QUOTED = r'"(?:[^"\\]|\\.)*"' + r"|'[^']*'(?=[\s,;:\]]|$)"
_IS_QUOTED = re.compile(QUOTED).fullmatch
_BULLET = re.compile(r"^\s*([-*\u2022]|\d+[.)])\s+(?=[\w\"'])")
_NAME_WITH_NUMBER = re.compile(r"(.+?) ?[=:(] ?-?[\d.]+\)?")

# The kind of the rows is judged from the start of the text, and from the start of each row.
_SAMPLE_BYTES = 20_000
_SAMPLE_CHARACTERS = 400
# A row that joins many names to many others could describe a huge graph in little text.
_BASE_EDGE_LIMIT = 1_000_000


def first_rows(text: Text, options: Options) -> list[str]:
    """Returns the first rows that are not comments."""
    start = re.sub(r"\\\r?\n", " ", text.head[:_SAMPLE_BYTES].decode(errors="replace"))
    lines = re.findall(r"[^\r\n]+", start)[:SAMPLE_ROWS]
    return [_sample(line) for line in lines if not _is_comment(line, options)]


def _sample(line: str) -> str:
    return _BULLET.sub("", line.strip()[:_SAMPLE_CHARACTERS])


def _is_comment(line: str, options: Options) -> bool:
    """Blank lines count as comments too. Without a blank, two slashes start a name, as in Bazel."""
    return not line.strip() or line.lstrip().startswith((*options.comments, "// "))


def all_rows(
    text: Text, is_row: Callable[[str], object], options: Options, report: Report
) -> Iterator[tuple[int, str]]:
    """Yields the rows with their lines, without a list's bullets. A last backslash joins two lines.

    A comment that `is_row` accepts is reported, unless a blank follows its mark.
    """
    parts: list[str] = []
    skipped_row = None
    for number, line in enumerate(decode_document(text, report).split("\n"), text.first_line):
        if line.endswith("\\"):
            parts.append(line[:-1])
            continue
        first, row, parts = number - len(parts), " ".join([*parts, line]), []
        if len(row) > MAX_LINE_BYTES:
            raise LineError(first, f"the row is longer than the limit of {MAX_LINE_BYTES} bytes")
        if not _is_comment(row, options):
            yield first, _BULLET.sub("", row, count=1)
        elif not skipped_row and row.lstrip()[1:2].isalnum() and is_row(_sample(row)):
            skipped_row = first
    if parts:
        raise LineError(number, "the last line ends in a backslash; is the file cut off?")
    if skipped_row:
        report.guesses.append(skipped_row_warning(skipped_row))


def skipped_row_warning(line: int) -> str:
    no_comments = spell_option("comments=''")
    return (
        f"line {line} is skipped as a comment, but looks like a row; to read it, pass {no_comments}"
    )


def unquoted(name: str, line: int) -> str:
    """Returns a name without its padding and quotes."""
    if _IS_QUOTED(name := name.strip()):
        name = name[1:-1].replace('\\"', '"').strip()
    elif name.startswith('"'):
        raise LineError(line, "a quote is never closed; is the file cut off?")
    if not name:
        raise LineError(line, "a vertex's name is blank")
    return name


class NamedEdges:
    """Collects the vertices and edges of a text by their names."""

    def __init__(self, text: Text) -> None:
        self.has_default_weight = False
        self._max_edges = _BASE_EDGE_LIMIT + len(text.document())
        self._numbers: dict[str, int] = {}
        self._ends: list[tuple[int, int]] = []
        self._lines: list[int] = []
        self._is_arc: list[bool] = []
        self._attributes: list[dict[str, str]] = []

    def number(self, names: list[str]) -> list[int]:
        """Returns the vertex of each name, and adds those that are new."""
        return [self._numbers.setdefault(name, len(self._numbers)) for name in names]

    def join(
        self,
        sources: list[int],
        targets: list[int],
        line: int,
        attributes: dict[str, str],
        is_arc: bool = True,
    ) -> None:
        """Adds an edge from each source to each target."""
        count = len(sources) * len(targets)
        if len(self._ends) + count > self._max_edges:
            cause = f"the rows expand beyond the limit of {_BASE_EDGE_LIMIT} edges, and one a byte"
            raise LineError(line, cause)
        self._ends += itertools.product(sources, targets)
        self._lines += [line] * count
        self._is_arc += [is_arc] * count
        self._attributes += [attributes] * count

    def graph(self, options: Options, report: Report, run: _core.Run) -> AnyGraph:
        vertices, labels = number_names(list(self._numbers))
        ends = np.array(self._ends, dtype=np.int32).reshape(-1, 2)
        sources, targets = (ends if vertices is None else vertices[ends]).T
        edges = AttributedEdges.from_dicts(sources, targets, labels, self._attributes)
        edges.lines, edges.is_arc = self._lines, np.array(self._is_arc, dtype=bool)
        edges.has_default_weight = self.has_default_weight
        doubts = self._weights_as_vertices() or doubts_about_labels(labels, sources, targets)
        report.guesses += doubts
        return graph_of_edges(edges, options, report, run)

    def _weights_as_vertices(self) -> list[str]:
        """Looks for weights that were read as targets, or as a part of their names."""
        names = list(self._numbers)
        sources = {names[u] for u, _ in self._ends}
        if any(map(NUMBER.fullmatch, sources)):
            return []
        for name in (name[:_SAMPLE_CHARACTERS] for name in names if name not in sources):
            with_number = _NAME_WITH_NUMBER.fullmatch(name)
            if NUMBER.fullmatch(name) or (with_number and with_number[1] in sources):
                return [
                    f"{reprlib.repr(name)} is read as a vertex, though it looks like a weight; "
                    "weights need an edge list"
                ]
        return []

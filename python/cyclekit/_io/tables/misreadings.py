"""Signs that a table was not the edge list that it has been read as.

Each check runs after the table is read. It looks at the first rows and at the graph, and either
refuses the table or returns a sentence for a warning. `_doubts` has the checks on labels alone.
"""

import re
import reprlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._columns import (
    NUMBER,
    has_end_names,
    has_wanted_names,
    is_weight_name,
    kind_of_cells,
)
from ..._core import io as core
from ..._graph import internals
from ..._interop.squares import MOST_EDGE_CELLS
from ..._text import counted
from ..errors import LineError
from ..reading import AnyGraph, Options, spell_option
from .layout import Layout, Row, decode_cell
from .preamble import Preamble

ARROWS = {"->", "-->", "=>", "\u2192"}
_UNDIRECTED_MARKS = {"--", "-", "\u2013", "\u2014"}
# Fewer rows than this can show a pattern by chance.
_MIN_ROWS = 3
_MIN_INDEX_ROWS = 5

_ENDS, _HEADER = spell_option("source= and target="), spell_option("header=")
_NO_COMMENTS = spell_option("comments=''")


class Table(NamedTuple):
    """A table that has been read: its first rows, the column of each role, and its graph."""

    layout: Layout
    columns: dict[str, int]
    graph: AnyGraph
    options: Options

    def cells(self, column: int) -> list[str]:
        """Returns a column's cells in the first rows."""
        return _cells(self.layout, column)

    @property
    def is_by_position(self) -> bool:
        """Whether nothing but their position made the ends of the edges what they are."""
        header, options = self.layout.header, self.options
        is_chosen = options.source is not None or options.target is not None
        return not is_chosen and not (header and has_end_names(header.cells))


def _cells(layout: Layout, column: int) -> list[str]:
    return [row.cells[column] for row in layout.body if column < len(row.cells)]


def refuse_heading_with_vertices(table: Table) -> None:
    """Refuses a row that was taken for a header or title, but reads as an edge of this graph."""
    layout, columns, graph, options = table
    header = layout.header
    if header and (
        options.header
        or has_wanted_names(header.cells, options.wanted())
        or ("weight" in columns and is_weight_name(header.cells[columns["weight"]]))
    ):
        return
    rows = layout.title + ([header] if header else [])
    labels = set(graph.labels) if rows else set()
    ends = columns["source"], columns["target"]
    for row in rows:
        known = [cell in labels for k, cell in enumerate(row.cells) if k in ends]
        # With just one known end, the header would be an edge on no cycle.
        if len(known) == 2 and (all(known) if row is header else any(known)):
            raise LineError(
                row.line,
                "may be a heading or an edge, as it names vertices; "
                f"say whether there is a header with {_HEADER}",
                joint=" ",
            )


def refuse_comment_like_names(table: Table, preamble: Preamble, last_comment: int) -> None:
    """Refuses to skip a line as a comment where vertices have names such as "#tag"."""
    line, above = last_comment, preamble.last_comment
    if not line and not table.layout.header and above and above.cells[0][1:2].isalnum():
        line = above.line
    marks = tuple(table.options.comments)
    if line and any(str(label).startswith(marks) for label in table.graph.labels):
        raise LineError(
            line,
            "may be a comment or an edge, as some names start with the same mark; "
            f"if it is an edge, put its source in quotes, or pass {_NO_COMMENTS}",
            joint=" ",
        )


def doubts_about_comments(table: Table, comments: dict[int, bytes]) -> list[str]:
    """Reports the comments, given by their lines, that have the cells of an edge."""
    if not comments:
        return []
    layout = table.layout
    kinds = layout.column_kinds()
    numeric = {k for k in table.columns.values() if k and kinds[k] == "numbers"}
    least = max(table.columns.values()) + 1

    def is_edge(line: int, comment: bytes) -> bool:
        cells = core.sample_rows(comment, layout.delimiter, "", line, 1).get(line, [])
        row = Row(line, list(map(decode_cell, cells[: core.MAX_COLUMNS])))
        if not least <= row.width <= layout.width or not numeric <= row.numbers:
            return False
        # A sentence has a blank after the mark and after its commas, and seldom has numbers.
        is_tight = f"{layout.delimiter} ".encode() not in comment
        return comment[1:2].isalnum() or (layout.delimiter != " " and (bool(numeric) or is_tight))

    lines = [k for k, text in comments.items() if k > layout.skip_through and is_edge(k, text)]
    if not lines:
        return []
    more = f", like {counted(len(lines) - 1, 'other line')}," if len(lines) > 1 else ""
    mark = chr(comments[lines[0]][0])
    return [
        f"line {lines[0]}{more} starts with {mark!r} and is skipped as a comment, but has the "
        f"cells of an edge; to read it, pass {_NO_COMMENTS}"
    ]


def operators_between_ends(layout: Layout, columns: dict[str, int]) -> set[str]:
    """Returns the marks of a column such as "->" that stands between the source and the target."""
    if columns["target"] != columns["source"] + 2:
        return set()
    cells = list(filter(None, _cells(layout, columns["source"] + 1)))
    return set(cells) if kind_of_cells(cells) == "operators" else set()


def doubts_about_shape(table: Table) -> list[str]:
    """Returns the gravest doubt about the table's rows and columns, if there is one."""
    doubt = _odd_operators(table) or _undirected_type(table)
    if not doubt and table.is_by_position and table.layout.body:
        doubt = _square_of_numbers(table) or _ragged_rows(table)
        if not doubt and table.layout.header is None:
            doubt = _relation_column(table) or _index_column(table)
            if not doubt and table.options.header is None:
                doubt = _counts_in_first_row(table) or _words_in_first_row(table)
        doubt = doubt or _numbers_as_one_end(table)
    return [doubt] if doubt else []


def _odd_operators(table: Table) -> str | None:
    marks = operators_between_ends(table.layout, table.columns) - ARROWS
    if not table.options.directed:
        return None
    if not table.is_by_position:
        marks = {mark for mark in marks if re.search("[<\u2190\u2194]", mark)}
    if not marks:
        return None
    advice = "; pass directed=False" if marks <= _UNDIRECTED_MARKS else ""
    return (
        f"the operator {min(marks)!r} between the ends is ignored, and each row is read as one arc "
        f"from left to right{advice}"
    )


def _undirected_type(table: Table) -> str | None:
    """Gephi's tables have a column that says whether an edge has a direction."""
    header = table.layout.header
    if not table.options.directed or not header or "Type" not in header.cells:
        return None
    if "Undirected" not in table.cells(header.cells.index("Type")):
        return None
    return "rows of the type 'Undirected' are read as one arc each; read them with directed=False"


def _square_of_numbers(table: Table) -> str | None:
    body, size = table.layout.body, table.layout.width
    # pandas numbers the columns of a matrix in a first row.
    has_numbered_columns = body[0].cells == list(map(str, range(size)))
    skipped = int(has_numbered_columns and table.graph.num_edges == size + 1)
    if table.options.format == "edgelist" or size < 2 or table.graph.num_edges - skipped != size:
        return None
    rows = [row.cells[:size] for row in body[skipped:]]
    if any(row.numbers != set(range(size)) for row in body):
        return None
    is_symmetric = rows == [list(column) for column in zip(*rows, strict=True)]
    has_fractions = any(re.search(r"[.,]\d*[1-9]", cell) for row in rows for cell in row[:2])
    has_pattern = (
        size > MOST_EDGE_CELLS
        or all(re.fullmatch(r"0([.,]0*)?(e\+00)?", row[k]) for k, row in enumerate(rows))
        or {cell for row in rows for cell in row} == {"0", "1"}
        or (is_symmetric and len({row[k] for k, row in enumerate(rows)}) == 1)
    )
    if not has_fractions and not (size >= _MIN_ROWS and has_pattern):
        return None
    matrix, edge_list = spell_option("format='matrix'"), spell_option("format='edgelist'")
    return (
        "the square table of numbers is read as one edge a row, though it looks like a matrix; "
        f"pass {matrix} or {edge_list}"
    )


def _numbers_as_one_end(table: Table) -> str | None:
    """Looks for names beside numbers, as in a list of counts or a matrix with other names."""
    kinds = table.layout.column_kinds()
    source, target = table.columns["source"], table.columns["target"]
    header = table.layout.header
    has_named_rows = source == 1 and header and not header.cells[0]
    first = 0 if has_named_rows else source
    if kinds[target] != "numbers" or any(map(NUMBER.fullmatch, table.cells(first))):
        return None
    if not re.search(r"\d", "".join(table.cells(target))):
        return None  # They are words such as "nan".
    if table.graph.num_edges < 2 or (has_named_rows and kinds[source] != "numbers"):
        return None
    return (
        f"the numbers of column {target + 1} are read as vertices, though column {first + 1} has "
        f"names; if they are weights, the table is no edge list; else confirm with {_ENDS}"
    )


def _ragged_rows(table: Table) -> str | None:
    """Only with weight=None are such rows accepted. They may list all successors of a vertex."""
    body = table.layout.body
    if len({row.width for row in body}) < 2 or table.options.format or table.layout.header:
        return None
    sources = table.cells(0)
    later = {cell for row in body for cell in row.cells[2:]}
    if len(set(sources)) < len(sources) or later.isdisjoint(sources):
        return None
    adjacency_list = spell_option("format='adjlist'")
    return (
        "only the first two cells of each row are read, though the others name vertices too; "
        f"if each row lists the successors of a vertex, pass {adjacency_list}"
    )


def _relation_column(table: Table) -> str | None:
    """Looks for rows such as "a needs b", whose verb was taken for the target."""
    if table.columns["target"] != 1 or table.layout.width < 3:
        return None
    first, second, third = (set(table.cells(k)) for k in range(3))
    if any(map(NUMBER.fullmatch, second)) or second & first or not third & first:
        return None
    return (
        f"column 2 is read as the target, though {reprlib.repr(min(second))} looks like a relation "
        f"between the vertices of columns 1 and 3; choose the ends with {_ENDS}"
    )


def _index_column(table: Table) -> str | None:
    """Looks for a first column that only counts the rows, before two that share their vertices."""
    if table.layout.width < 3 or len(first := table.cells(0)) < _MIN_INDEX_ROWS:
        return None
    if first not in ([str(k + start) for k in range(len(first))] for start in (0, 1)):
        return None
    second, third = set(table.cells(1)), set(table.cells(2))
    if len(second | third) >= len(first) or 2 * len(second & third) <= len(second | third):
        return None
    return (
        "column 1 is read as the source, though it only counts the rows; "
        f"choose the ends with {_ENDS}"
    )


def _counts_in_first_row(table: Table) -> str | None:
    """Many programs put the numbers of vertices and edges in the first row."""
    graph, first = table.graph, table.layout.body[0]
    m = graph.num_edges - 1
    labels = internals(graph).labels
    if m < _MIN_ROWS or first.cells[1:] != [str(m)] or not isinstance(labels[0], int):
        return None
    if np.all(_degrees(graph) == 2):
        return None  # The first row closes a ring, which is too neat for chance.
    used = np.unique(np.concatenate([graph.sources[1:], graph.targets[1:]]))
    highest = internals(graph).labels_of(used[-1:])[0]
    if not isinstance(highest, int) or first.cells[0] not in (str(highest), str(highest + 1)):
        return None
    return (
        f"line {first.line} is read as an edge, though it may count the vertices and the edges; "
        f"say whether there is a header with {_HEADER}"
    )


def _degrees(graph: AnyGraph) -> NDArray[np.intp]:
    return np.bincount(np.concatenate([graph.sources, graph.targets]))


def _words_in_first_row(table: Table) -> str | None:
    """Above words, an unfamiliar header shows only as an edge that touches no other."""
    graph, first = table.graph, table.layout.body[0]
    if graph.num_edges < _MIN_ROWS or first.numbers:
        return None
    if not all(re.fullmatch(r"[^\W\d][\w ]{2,}", cell) for cell in first.cells[:2]):
        return None
    degrees = _degrees(graph)
    is_lone = (degrees[graph.sources] == 1) & (degrees[graph.targets] == 1)
    if not is_lone[0] or is_lone[1:].any():
        return None
    return (
        f"line {first.line} is read as an edge, though its names occur nowhere else; "
        f"say whether it is a header with {_HEADER}"
    )

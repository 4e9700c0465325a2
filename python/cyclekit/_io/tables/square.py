"""Reads square tables, in which the cell of row i and column j is the edge from i to j."""

import reprlib
import unicodedata
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._columns import NUMBER, has_end_names
from ..._core import io as core
from ..._graph_copies import replaced
from ..._interop.squares import GAP_MARKS, MARGIN_NAMES, MOST_EDGE_CELLS, has_fractional_ends
from ..._numbers import Numbers
from ..._vertices import Ids
from ..errors import LineError
from ..labels import decode_names, labels_of_names
from ..reading import AnyGraph, Options, Report, build_graph, spell_option
from ..streams.text import Text, count_lines
from ..two_way import settle_matrix
from .layout import SAMPLE_ROWS, Layout, Row, decode_cell, possible_delimiters
from .preamble import Preamble

# A file also has to spell the values that are no arc in a frame: None, NaN and the infinities.
_GAP_WORDS = (*GAP_MARKS, "none", "null", "<na>", "nan", ".", "inf", "-inf", "infinity", "\u221e")
GAPS = {"NaN", *(spell(word) for word in _GAP_WORDS for spell in (str.lower, str.upper, str.title))}
_MAX_TITLE_ROWS = 10
# Up to this size, an edge list of integers can be a square table by chance.
_MAX_CHANCE_SIZE = 3
# The kind of the entries is judged from this many of each row.
_SAMPLE_ENTRIES = 20
_KEEP, _DROP = spell_option("zeros='keep'"), spell_option("zeros='drop'")


class Square(NamedTuple):
    """Where a square table stands in its text.

    Attributes
    ----------
    layout
        The delimiter, and the first rows. It has no header if the columns have no names.
    names
        The names of the columns, or None if they have none.
    has_row_names
        Whether each row starts with its name.
    """

    layout: Layout
    names: list[bytes] | None
    size: int
    has_row_names: bool


def find_square(text: Text, preamble: Preamble, options: Options, report: Report) -> Square | None:
    """Looks for a header that names the vertices of the first column.

    The rows or the columns may lack their names if the caller asked for a matrix, or if the table
    cannot well be an edge list.
    """
    lines = text.whole_lines()
    samples = {
        mark: core.sample_rows(lines, mark, options.comments, text.first_line, SAMPLE_ROWS)
        for mark in possible_delimiters(lines, options)
    }
    for mark, rows in samples.items() if options.header is not False else ():
        if square := _with_names(mark, rows, options, report):
            return square
        # NumPy writes a header as a comment, and the corner of a table may be "#".
        for line, comment in list(preamble.comments.items())[-1:]:
            above = core.sample_rows(comment[1:], mark, "", line, 1)
            if above and (square := _with_names(mark, above | rows, options, report)):
                return square
    if options.format == "matrix":
        return next(filter(None, (_without_row_names(*s, options) for s in samples.items())), None)
    if options.header or options.reader_version == 1:
        return None
    num_lines = count_lines(lines.strip()) + 1 if text.is_all_in_head else None
    for mark, rows in samples.items():
        body = list(rows.values())
        names = list(map(decode_cell, body[0][: core.MAX_COLUMNS])) if body else []
        # Under a header, a narrow square of numbers could well be edges.
        skipped = int(
            len(names) > MOST_EDGE_CELLS
            and not any(map(_is_entry, body[0]))
            and not has_end_names(names)
            and options.header is None
        )
        is_bare = _is_bare_matrix(body[skipped:], num_lines and num_lines - skipped)
        if is_bare and len(body[0]) == len(body[-1]):
            _report_guess("since its rows make no sense as edges", options, report)
            return _without_row_names(mark, rows, options)
    return None


def _is_bare_matrix(rows: list[list[bytes]], num_lines: int | None) -> bool:
    """Looks for a square of numbers without names, as NumPy and igraph write it.

    `rows` are the first rows of `num_lines`, which is None if the text is too long to be at hand.
    """
    size = len(rows[0]) if rows else 0
    if size < 2 or set(map(len, rows)) != {size}:
        return False
    if num_lines is None:
        is_square = size > SAMPLE_ROWS
    else:
        is_square = size == (len(rows) if size < SAMPLE_ROWS - 1 else num_lines)
    if not is_square or not all(_is_entry(c) for cells in rows for c in cells[:_SAMPLE_ENTRIES]):
        return False
    if size > MOST_EDGE_CELLS:
        return all(cells[-1] for cells in rows) or not all(cells[0] for cells in rows)
    try:
        entries = [[float(cell.replace(b",", b".")) for cell in cells] for cells in rows]
    except ValueError:
        return False
    is_adjacency = size > 2 and {entry for row in entries for entry in row} == {0, 1}
    return is_adjacency or has_fractional_ends(entries)


def _trimmed(cells: list[bytes]) -> list[bytes]:
    """Returns the cells without the empty ones at the end."""
    return cells[: max((k + 1 for k, cell in enumerate(cells) if cell), default=0)]


def _rough(name: bytes) -> str:
    return unicodedata.normalize("NFC", decode_cell(name)).casefold()


def _is_number(cell: bytes) -> bool:
    return NUMBER.fullmatch(decode_cell(cell)) is not None


def _is_entry(cell: bytes) -> bool:
    return _is_number(cell) or decode_cell(cell) in GAPS


def _layout(mark: str, header: int | None, body: dict[int, list[bytes]]) -> Layout:
    rows = [Row(k, list(map(decode_cell, cells[:SAMPLE_ROWS]))) for k, cells in body.items()]
    return Layout(mark, [], None if header is None else Row(header, []), rows)


def _with_names(
    mark: str, rows: dict[int, list[bytes]], options: Options, report: Report
) -> Square | None:
    body, widest_title = dict(rows), 0
    for line in list(rows)[:_MAX_TITLE_ROWS]:
        header = _trimmed(body.pop(line))
        if len(header) > max(widest_title, 1):
            if names := _column_names(header, list(body.values()), options):
                corner = header[0] if len(names) < len(header) else b""
                if corner and len(names) <= _MAX_CHANCE_SIZE and all(map(_is_number, names)):
                    if options.reader_version == 1:
                        return None
                    _report_guess("since its first row and column agree", options, report)
                return Square(_layout(mark, line, body), names, len(names), has_row_names=True)
            widest_title = len(header)
    return None


def _report_guess(reason: str, options: Options, report: Report) -> None:
    if options.format != "matrix":
        matrix, edge_list = spell_option("format='matrix'"), spell_option("format='edgelist'")
        report.guesses.append(
            f"the table is read as a matrix, {reason}; pass {matrix} or {edge_list}"
        )


def _column_names(
    header: list[bytes], body: list[list[bytes]], options: Options
) -> list[bytes] | None:
    """Returns the names in a row, if it is the header of a square table with these first rows."""
    row_names = [cells[0] for cells in body]
    if not body or len(set(row_names)) < len(row_names) - 1:
        return None
    # R and pandas print no cell at all above the names of the rows.
    lacks_corner = header[0] == row_names[0] and max(map(len, body)) > len(header)
    names = header if lacks_corner else header[1:]
    is_asked_for = options.format == "matrix" and (options.header or not _is_number(header[0]))
    if len(names) < (1 if is_asked_for else 2):
        return None
    known = sum(map(set(map(_rough, names)).__contains__, map(_rough, row_names)))
    if known == len(row_names) and (is_asked_for or not header[0]):
        return names
    entries = [cell for cells in body for cell in cells[1:_SAMPLE_ENTRIES]]
    # In a complete table, the diagonal may hold a mark of its own.
    allowance = len(body) if known == len(body) == len(names) else 0
    num_entries = sum(map(_is_entry, entries))
    if (
        2 * known <= len(row_names)
        or not num_entries
        or 2 * num_entries + allowance <= len(entries)
    ):
        return None
    if not header[0] or not any(map(_is_number, header)):
        return names  # If a few names differ, `read_square` says which.
    # With numbers for names, the header could be an edge, so the table must fit exactly.
    is_exact = row_names == names[: len(body)] and len(body) >= min(len(names), SAMPLE_ROWS - 1)
    return names if is_exact and (lacks_corner or not _is_number(header[0])) else None


def _without_row_names(mark: str, rows: dict[int, list[bytes]], options: Options) -> Square | None:
    if not rows:
        return None
    body = dict(rows)
    top = body[line := min(rows)]
    if len(top) < 2 and mark != " ":
        return None
    if options.header or (options.header is None and not all(map(_is_entry, top))):
        del body[line]
        names = _trimmed(top)
        fits = all(len(_trimmed(c)) <= len(names) and _is_entry(c[0]) for c in body.values())
        return Square(_layout(mark, line, body), names, len(names), False) if fits else None
    return Square(_layout(mark, None, body), None, len(top), has_row_names=False)


def read_square(
    text: Text, square: Square, options: Options, report: Report, run: _core.Run
) -> AnyGraph:
    layout = square.layout
    report.format = f"square table with {layout.description}"
    options.refuse_columns("square table", "weight", "time")
    entry_columns = list(range(square.has_row_names, SAMPLE_ROWS))
    parsed = core.parse_square(
        text.blocks(),
        run,
        delimiter=layout.delimiter,
        comments=options.comments,
        decimal=options.decimal or layout.decimal_beside_groups(entry_columns),
        first_line=text.first_line,
        skip_through=layout.skip_through,
        size=square.size,
        has_names=square.has_row_names,
        gaps=[*GAPS, *_diagonal_mark(square)],
    )
    sources, targets = parsed["sources"], parsed["targets"]
    labels: Sequence[Hashable] = range(square.size)
    if square.names is not None:
        lines = [layout.skip_through] * square.size + parsed["lines"].tolist()
        names = decode_names(square.names + parsed["names"], lines, text.is_decoded, report)
        labels, vertex_of_column = _match_names(labels_of_names(names), square.size, lines)
        targets = vertex_of_column[targets]
        if str(labels[-1]).lower() in MARGIN_NAMES:
            report.guesses.append(
                f"the last row and column, {labels[-1]!r}, are read as a vertex; "
                "remove them if they hold totals"
            )

    weights = report.numbers("weight", parsed["weights"])
    assert weights is not None
    kept = _edges_among(weights, sources != targets, square.size, options, report)
    graph = build_graph(options, sources[kept], targets[kept], weights.take(kept), None, labels)
    graph = settle_matrix(graph, options, report)
    if options.weight is None:
        return replaced(graph, weights=None)
    report.columns["weight"] = "the entries"
    return graph


def _diagonal_mark(square: Square) -> list[str]:
    """Returns the mark, such as X, that a table of results has on its diagonal and nowhere else."""
    rows = [row.cells[square.has_row_names :] for row in square.layout.body]
    marks = {cells[k] for k, cells in enumerate(rows) if k < len(cells)}
    others = {cell for k, cells in enumerate(rows) for cell in cells[:k] + cells[k + 1 :]}
    is_mark = len(marks) == 1 and marks.isdisjoint(others) and len(rows) > 1
    return [mark for mark in marks if is_mark and not NUMBER.fullmatch(mark)]


def _match_names(labels: list[Hashable], size: int, lines: list[int]) -> tuple[list[Hashable], Ids]:
    """Returns the labels in the order of the rows, and each column's vertex.

    `labels` and `lines` have the entries of the columns, and then those of the rows if they differ.
    """
    columns: dict[Hashable, int] = {}
    for k, label in enumerate(labels[:size]):
        if label == "" or columns.setdefault(label, k) != k:
            fault = f"the name {reprlib.repr(label)} of another" if label != "" else "no name"
            raise LineError(lines[k], f"column {k + 1} of the matrix has {fault}")
    rows = labels[size:] or labels
    # A header may be in capitals, unless its names differ in nothing else.
    by_case = {str(label).casefold(): label for label in columns}
    vertex_of_column = np.empty(size, dtype=np.int32)
    for vertex, label in enumerate(rows):
        name = by_case.get(str(label).casefold()) if len(by_case) == size else label
        if name not in columns:
            fault = "is repeated" if label in rows[:vertex] else "has no column of that name"
            raise LineError(lines[size + vertex], f"the matrix's row {reprlib.repr(label)} {fault}")
        vertex_of_column[columns.pop(name)] = vertex
    return rows, vertex_of_column


def _edges_among(
    entries: Numbers,
    is_off_diagonal: NDArray[np.bool_],
    size: int,
    options: Options,
    report: Report,
) -> NDArray[np.intp]:
    """Returns the positions of the entries that are edges, which zeros may or may not be."""
    signs = entries.signs()
    is_zero, everything = signs == 0, np.arange(len(signs))
    if options.zeros == "keep" or not is_zero.any():
        return everything
    if options.zeros == "drop":
        return np.flatnonzero(signs)
    has_gaps = np.count_nonzero(is_off_diagonal) < size * (size - 1)
    # A table without gaps or negative entries has no other way to say that an edge is absent.
    is_full = not has_gaps and signs.min() >= 0
    zeros_are_gaps = is_full and (is_zero & is_off_diagonal).any()
    is_adjacency = is_full and entries.denominator == 1 and entries.values.max() <= 1
    if is_adjacency or not (options.directed and options.zero_is_edge):
        report.notes.append(f"a zero is no edge; {_KEEP} makes it one")
        return np.flatnonzero(signs)
    if zeros_are_gaps:
        report.guesses.append(
            f"the matrix has no gaps, so its zeros are taken for no arc; pass {_DROP} or {_KEEP}"
        )
        return np.flatnonzero(signs)
    if np.count_nonzero(is_zero & ~is_off_diagonal) == size:
        report.guesses.append(
            f"the zeros on the diagonal are read as loops of weight 0; pass {_DROP} or {_KEEP}"
        )
    return everything

"""Finds an edge list's delimiter and header from its first rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..._columns import (
    NUMBER,
    Kind,
    are_usual_headings,
    has_end_names,
    has_wanted_names,
    kind_of_cells,
)
from ..._core import io as core
from ..errors import LineError
from ..reading import Options

# The earlier delimiters are preferred, since cells hold the later ones more often.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "whitespace"}
# The layout is found from this many rows, so the title must be shorter. More rows would slow the
# reading of small files.
SAMPLE_ROWS = 60
_SAMPLE_CHARACTERS = 2000

_GROUPED = re.compile(r"\D?\d{1,3}((?:,\d{3})+\.|(?:\.\d{3})+,)\d+")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """The number of cells, less the empty ones at the end."""
        return max((k + 1 for k, cell in enumerate(self.cells) if cell), default=0)

    @property
    def numbers(self) -> set[int]:
        """The columns that hold a number."""
        return {k for k, cell in enumerate(self.cells) if NUMBER.fullmatch(cell)}


@dataclass
class Layout:
    """The first rows of a table under one delimiter."""

    delimiter: str
    title: list[Row]
    header: Row | None
    body: list[Row]

    @property
    def description(self) -> str:
        return DELIMITERS.get(self.delimiter, repr(self.delimiter))

    @property
    def skip_through(self) -> int:
        """The line on which the last row above the edges starts."""
        return self.header.line if self.header else self.title[-1].line if self.title else 0

    @property
    def width(self) -> int:
        """The commonest width of the rows, or the header's if that is larger."""
        usual = _usual_width(self.body)
        return max(self.header.width, min(usual, len(self.header.cells))) if self.header else usual

    def decimal_beside_groups(self, columns: list[int]) -> str:
        """Returns the decimal mark of a cell such as 1,234.5, which tells how to read 4,000."""
        cells = (cell for row in self.body for k, cell in enumerate(row.cells) if k in columns)
        return next((found[1] for found in map(_GROUPED.fullmatch, cells) if found), "")[-1:]

    def column_kinds(self) -> list[Kind]:
        """Returns what each column holds."""
        if not self.body:
            return ["unseen"] * self.width
        rows = [row.cells for row in self.body]
        return [
            kind_of_cells([cells[k] for cells in rows if k < len(cells) and cells[k]])
            for k in range(self.width)
        ]


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(row.width for row in rows)
    return max(widths, key=lambda width: (width > 1, widths[width]), default=0)


def decode_cell(cell: bytes) -> str:
    """Returns the start of a cell as text, which is good enough to tell its kind."""
    try:
        return cell.decode()[:_SAMPLE_CHARACTERS].strip()
    except UnicodeDecodeError:
        return cell.decode("cp1252", "replace")[:_SAMPLE_CHARACTERS].strip()


def possible_delimiters(text: bytes, options: Options) -> list[str]:
    """Returns the caller's delimiter, or else the usual ones that occur in the text."""
    if options.delimiter:
        return [options.delimiter]
    return [mark for mark in DELIMITERS if mark == " " or mark.encode() in text or not text]


def split_rows(text: bytes, delimiter: str, comments: str, first_line: int) -> list[Row]:
    """Returns the first rows of some text, as far as they can be split."""
    rows = core.sample_rows(text, delimiter, comments, first_line, SAMPLE_ROWS)
    if rows and len(rows[top := min(rows)]) > core.MAX_COLUMNS and delimiter != " ":
        raise LineError(top, f"more columns than the limit of {core.MAX_COLUMNS}")
    return [
        Row(line, list(map(decode_cell, cells[: core.MAX_COLUMNS]))) for line, cells in rows.items()
    ]


def find_layout(text: bytes, first_line: int, last_comment: Row | None, options: Options) -> Layout:
    """Returns the likeliest layout of these whole lines.

    `last_comment` has the line above them as its one cell, since that may be the header.
    """
    samples = {
        delimiter: split_rows(text, delimiter, options.comments, first_line)
        for delimiter in possible_delimiters(text, options)
    }
    if options.header is not False:
        for delimiter, rows in samples.items():
            if layout := _with_known_header(delimiter, rows, options):
                return layout
        if layout := _with_unnamed_index(text, samples.get(" ", [])):
            return layout
        for delimiter, rows in samples.items():
            if last_comment and (header := _as_header(last_comment, delimiter, rows, options)):
                return Layout(delimiter, [], header, rows)
    delimiter = options.delimiter or _likeliest_delimiter(samples)
    return _by_shape(delimiter, samples[delimiter], options.header)


def _with_known_header(delimiter: str, rows: list[Row], options: Options) -> Layout | None:
    """Looks for a row of familiar column names that has no edge above it."""
    for k, row in enumerate(rows):
        title, body = rows[:k], rows[k + 1 :]
        if row.width < 2 or _is_miscut(row):
            continue
        familiar = (options.header or not row.numbers) and has_end_names(row.cells)
        if not familiar and not has_wanted_names(row.cells, options.wanted()):
            continue
        # A title such as "Flights from A to B" is not as wide as the rows below it.
        if delimiter == " " and body and row.width != _usual_width(body):
            continue
        if any(a.width == row.width and len(a.numbers) >= (1 if a.width > 2 else 2) for a in title):
            return None
        return Layout(delimiter, title, row, body)
    return None


def _with_unnamed_index(text: bytes, rows: list[Row]) -> Layout | None:
    """Looks for a frame as pandas or R prints it, whose header has no cell above the index."""
    if len(rows) < 2 or rows[0].numbers or rows[0].width != _usual_width(rows[1:]) - 1:
        return None
    header, body = rows[0], rows[1:]
    # The header is indented by pandas, and R puts the index in quotes.
    if re.match(rb' +\S[^\n]*\n\d|"[^\n]*\n"1"', text) and all(0 in row.numbers for row in body):
        return Layout(" ", [], Row(header.line, ["", *header.cells]), body)
    return None


def _as_header(comment: Row, delimiter: str, rows: list[Row], options: Options) -> Row | None:
    """SNAP and `numpy.savetxt` put the header in a comment, and a first column may be named #."""
    line = comment.cells[0]
    is_column = delimiter != " " and line[1:2] == delimiter
    text = line if is_column else line.lstrip(options.comments + " \t")
    for header in split_rows(text.encode(), delimiter, "", comment.line):
        fits = header.width >= 2 and (not rows or header.width == _usual_width(rows))
        ends = header.cells if is_column else header.cells[:2]
        if fits and (has_end_names(ends) or has_wanted_names(header.cells, options.wanted())):
            return header
    return None


def _likeliest_delimiter(samples: dict[str, list[Row]]) -> str:
    """Returns the mark that cuts most rows alike and cleanly, unless blanks do much better."""
    share = {mark: _share_of_edges(rows) for mark, rows in samples.items()}
    has_values = {
        mark: _most(rows, lambda row: max(row.numbers, default=0) >= 2)
        for mark, rows in samples.items()
    }
    marks = [m for m in samples if m != " " and share[m] and not _most(samples[m], _is_miscut)]
    if "\t" in marks and _is_lined_up_with_tabs(samples["\t"]):
        marks.remove("\t")
    if not marks:
        return " "
    best = max(marks, key=lambda mark: (share[mark] >= 0.5, has_values[mark]))
    if has_values[best] or share[" "] < share[best] or _most(samples[" "], _is_miscut):
        return best
    if share[" "] > share[best] and (has_values[" "] or share[best] < 0.5):
        return " "
    if has_values[" "] and all(1 in row.numbers for row in samples[best]):  # as in "a b 0,5"
        raise LineError(
            samples[best][0].line,
            f"the cells may be parted by {DELIMITERS[best]} or by whitespace; "
            "choose with delimiter= (--delimiter)",
        )
    return best


def _is_lined_up_with_tabs(rows: list[Row]) -> bool:
    """Tells padding from empty cells. Only the latter leave gaps below a corner that is empty."""
    return rows[0].cells[0] != "" and _most(rows, lambda row: "" in row.cells[1:2])


def _most(rows: list[Row], holds: Callable[[Row], bool]) -> bool:
    return 2 * sum(map(holds, rows)) >= max(len(rows), 1)


def _share_of_edges(rows: list[Row]) -> float:
    """Returns the share of the rows that have the usual width, or 0 if that is too narrow."""
    width = _usual_width(rows)
    return sum(row.width == width for row in rows) / len(rows) if width > 1 else 0


def _is_miscut(row: Row) -> bool:
    """Returns whether the first cells show a wrong delimiter, as "1 2", "a," and "(0" do."""
    for cell in row.cells[:2]:
        words = cell.split()
        if len(words) > 1 and all(map(NUMBER.fullmatch, words)):
            return True
        if cell.endswith((",", ";", "|")) or cell.count("(") > cell.count(")"):
            return True
    return False


def _starts_with_headings(rows: list[Row]) -> bool:
    """Looks for an empty cell above an index, or for usual headings that are no vertices."""
    if len(rows) < 2:
        return False
    first, body = rows[0].cells[:2], rows[1:]
    if not first[0]:
        return all(row.cells[0] for row in body)
    return are_usual_headings(first) and all(set(first).isdisjoint(row.cells) for row in body)


def _by_shape(delimiter: str, rows: list[Row], has_header: bool | None) -> Layout:
    """Without familiar names, takes a row of words above columns of numbers for the header."""
    width = _usual_width(rows)
    counts = Counter(k for row in rows[1:] for k in row.numbers)
    numeric = {k for k, count in counts.items() if 3 * count >= len(rows) - 1}

    def is_title(row: Row) -> bool:
        if sum(map(bool, row.cells)) < 2:
            return not row.numbers
        if row.width > width and len(row.cells) == len(rows[-1].cells):
            return False  # It names columns whose cells are mostly empty.
        return bool(numeric) and row.width != width and not row.numbers

    top = next((k for k, row in enumerate(rows) if not is_title(row)), 0)
    if has_header is None:
        words_end = next((k for k, row in enumerate(rows) if row.numbers & numeric), 0)
        has_header = words_end > top or _starts_with_headings(rows[top:])
    if has_header and rows:
        return Layout(delimiter, rows[:top], rows[top], rows[top + 1 :])
    return Layout(delimiter, rows[:top], None, rows[top:])

"""Finds a table's delimiter and header from its first rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..._core import io as core
from ..._errors import InputError
from ..columns import has_end_names, has_wanted_names
from ..reading import Options

# In order of precedence, since cells hold the later ones more often.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "whitespace"}
# Trades the height of a title, and the evidence on each column, against the time for small files.
_SAMPLE_ROWS = 60
# What sniffing sees of a very wide or long row.
_SAMPLE_COLUMNS = 1000
_SAMPLE_CHARACTERS = 2000

# Anything that may be meant as a number; the core decides whether it is one.
_NUMBER = re.compile(
    r"[-+\u2212\u2013]?([.,]?\d[\d.,'\u2019\xa0\u2009\u202f]*( \d{3}[\d.,]*)*([eE][-+]?\d+|/\d+)?"
    r"|(?i:nan|inf|infinity))"
)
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
        return {k for k, cell in enumerate(self.cells) if _NUMBER.fullmatch(cell)}


@dataclass
class Layout:
    """The first rows of a table under one delimiter."""

    delimiter: str
    title: list[Row]
    header: Row | None
    body: list[Row]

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
        """The decimal mark of a cell such as 1,234.5, which tells how to read 4,000; or ""."""
        cells = (cell for row in self.body for k, cell in enumerate(row.cells) if k in columns)
        return next((found[1] for found in map(_GROUPED.fullmatch, cells) if found), "")[-1:]

    def column_kinds(self) -> list[str]:
        """What each column holds, in the terms of `choose_columns`."""
        if not self.body:
            return ["unseen"] * self.width
        rows = [row.cells for row in self.body]
        return [
            kind_of_cells([cells[k] for cells in rows if k < len(cells) and cells[k]])
            for k in range(self.width)
        ]


def kind_of_cells(cells: list[str]) -> str:
    if not cells:
        return "empty"
    if set(cells) <= {"->", "--", "=>", "\u2192"}:
        return "arrows"
    if 2 * sum(map(bool, map(_NUMBER.fullmatch, cells))) >= len(cells):
        return "numbers"
    return "mixed" if re.search(r"\d", "".join(cells)) else "words"


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(row.width for row in rows)
    return max(widths, key=lambda width: (width > 1, widths[width]), default=0)


def _split(text: bytes, delimiter: str, comments: str, first_line: int) -> list[Row]:
    def decode(cell: bytes) -> str:
        try:
            return cell.decode()[:_SAMPLE_CHARACTERS].strip()
        except UnicodeDecodeError:
            return cell.decode("cp1252", "replace")[:_SAMPLE_CHARACTERS].strip()

    rows = core.sample_rows(text, delimiter, comments, first_line, _SAMPLE_ROWS)
    for line, cells in rows[:1]:
        if len(cells) > _SAMPLE_COLUMNS and delimiter != " ":
            raise InputError(f"line {line}: more columns than the limit of {_SAMPLE_COLUMNS}")
    return [Row(line, list(map(decode, cells[:_SAMPLE_COLUMNS]))) for line, cells in rows]


def find_layout(text: bytes, first_line: int, last_comment: Row | None, options: Options) -> Layout:
    """`text` holds whole lines; `last_comment` has the line above them as its one cell."""
    samples = {
        delimiter: _split(text, delimiter, options.comments, first_line)
        for delimiter in (options.delimiter or DELIMITERS)
        if delimiter in (options.delimiter, " ") or delimiter.encode() in text or not text
    }
    if options.header is not False:
        for delimiter, rows in samples.items():
            if layout := _with_known_header(delimiter, rows, options):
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
        if not familiar and not has_wanted_names(row.cells, options):
            continue
        # A title such as "Flights from A to B" is not as wide as the rows below it.
        if delimiter == " " and body and row.width != _usual_width(body):
            continue
        if any(a.width == row.width and len(a.numbers) >= (1 if a.width > 2 else 2) for a in title):
            return None
        return Layout(delimiter, title, row, body)
    return None


def _as_header(comment: Row, delimiter: str, rows: list[Row], options: Options) -> Row | None:
    """SNAP and `numpy.savetxt` put the header in a comment, and a first column may be named #."""
    line = comment.cells[0]
    is_column = delimiter != " " and line[1:2] == delimiter
    text = line if is_column else line.lstrip(options.comments + " \t")
    for header in _split(text.encode(), delimiter, "", comment.line):
        fits = header.width >= 2 and (not rows or header.width == _usual_width(rows))
        ends = header.cells if is_column else header.cells[:2]
        if fits and (has_end_names(ends) or has_wanted_names(header.cells, options)):
            return header
    return None


def _likeliest_delimiter(samples: dict[str, list[Row]]) -> str:
    """The mark that cuts most rows alike and cleanly, unless whitespace does clearly better."""
    share = {mark: _share_of_edges(rows) for mark, rows in samples.items()}
    has_values = {
        mark: _most(rows, lambda row: max(row.numbers, default=0) >= 2)
        for mark, rows in samples.items()
    }
    marks = [m for m in samples if m != " " and share[m] and not _most(samples[m], _is_miscut)]
    if "\t" in marks and _most(samples["\t"], lambda row: "" in row.cells[1:2]):
        marks.remove("\t")  # the columns are lined up with runs of tabs
    if not marks:
        return " "
    best = max(marks, key=lambda mark: (share[mark] >= 0.5, has_values[mark]))
    if has_values[best] or share[" "] < share[best] or _most(samples[" "], _is_miscut):
        return best
    if share[" "] > share[best] and (has_values[" "] or share[best] < 0.5):
        return " "
    if has_values[" "] and all(1 in row.numbers for row in samples[best]):  # as in "a b 0,5"
        raise InputError(
            f"line {samples[best][0].line}: the cells may be parted by {DELIMITERS[best]} or by "
            "whitespace; choose with delimiter= (--delimiter)"
        )
    return best


def _most(rows: list[Row], holds: Callable[[Row], bool]) -> bool:
    return 2 * sum(map(holds, rows)) >= max(len(rows), 1)


def _share_of_edges(rows: list[Row]) -> float:
    """The part of the rows that have the usual width, if an edge can have that."""
    width = _usual_width(rows)
    return sum(row.width == width for row in rows) / len(rows) if width > 1 else 0


def _is_miscut(row: Row) -> bool:
    """Whether the first cells show a wrong delimiter, as "1 2", "a," and "(0" do."""
    for cell in row.cells[:2]:
        words = cell.split()
        if len(words) > 1 and all(map(_NUMBER.fullmatch, words)):
            return True
        if cell.endswith((",", ";", "|")) or cell.count("(") > cell.count(")"):
            return True
    return False


def _by_shape(delimiter: str, rows: list[Row], has_header: bool | None) -> Layout:
    """Without familiar names, a header is a row of words above columns of numbers."""
    width = _usual_width(rows)
    counts = Counter(k for row in rows[1:] for k in row.numbers)
    numeric = {k for k, count in counts.items() if 3 * count >= len(rows) - 1}

    def is_title(row: Row) -> bool:
        if sum(map(bool, row.cells)) < 2:
            return not row.numbers
        return bool(numeric) and row.width != width and not row.numbers

    top = next((k for k, row in enumerate(rows) if not is_title(row)), 0)
    if has_header is None:
        words_end = next((k for k, row in enumerate(rows) if row.numbers & numeric), 0)
        has_header = words_end > top
    if has_header and rows:
        return Layout(delimiter, rows[:top], rows[top], rows[top + 1 :])
    return Layout(delimiter, rows[:top], None, rows[top:])

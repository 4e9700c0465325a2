"""From cells to vertex labels and back.

Plain cells can hold only text and integers, of vertices that have an edge. Where that would lose
something, `write` lists the vertices in comments at the top, which is a stored format:

    # cyclekit vertices 0 to 9       the labels are this range, or
    # cyclekit vertex ["a", 1]       one label a line, in order, as JSON (a list is a tuple)
"""

import json
import math
import re
import reprlib
import unicodedata
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.io import MAX_LINE_BYTES
from .._errors import InputError
from .reading import Report
from .streams.text import ENCODING_HINT

# A label must fit in a row with another one, with every quote doubled.
MAX_LABEL_BYTES = MAX_LINE_BYTES // 8

# Spreadsheets run a cell that starts like this. A leading apostrophe makes it text.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
_WHOLE = re.compile(r"[+-]?(0|[1-9]\d{0,99})([.,]\d{0,99})?([eE][+-]?\d\d?)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[.,]\d{3}$")
_INVISIBLE = "\ufeff\u200b\0"
# Western words in Windows-1252 have accented letters one or two at a time, among ASCII ones.
_WESTERN_MARK = "[\xa0§©«®°²³·»×€\u2013\u2014\u2018\u2019\u201c\u201d…µ]"
_WESTERN_LETTER = "[À-ÖØ-öø-ÿŒœŠšŽž]"
_WESTERN_PART = re.compile(
    f"(?<=[A-Za-z]){_WESTERN_LETTER}{{1,2}}|{_WESTERN_LETTER}{{1,2}}(?=[A-Za-z])"
    f"|(?<= )[àèé](?= )|(?<![^ -~]){_WESTERN_MARK}(?![^ -~])"
)
_LISTED = re.compile(r"\s*. cyclekit (?:vertex (.*)|vertices (-?\d{1,19}) to (-?\d{1,19}))\s*")


def decode_names(
    cells: list[bytes], lines: Sequence[int] | NDArray[Any], is_decoded: bool, report: Report
) -> list[str]:
    """The cells as UTF-8, or else as Windows-1252 if all of them then read as Western words."""
    try:
        return list(map(bytes.decode, cells))
    except UnicodeDecodeError as error:
        culprit = error.object
    names = [cell.decode("cp1252", "replace") for cell in cells]
    foreign = [(cell, name) for cell, name in zip(cells, names, strict=True) if not cell.isascii()]
    fault = f"line {lines[cells.index(culprit)]}: the name {reprlib.repr(culprit)[1:]} is not UTF-8"
    if is_decoded or any(_is_utf8(cell) for cell, _ in foreign if len(cell) > 2):
        raise InputError(f"{fault}, unlike other text in the file; mend it, or {ENCODING_HINT}")
    if not all(_WESTERN_PART.sub("", name).isascii() for _, name in foreign):
        raise InputError(f"{fault}; {ENCODING_HINT}")
    example = reprlib.repr(foreign[0][1])
    report.guesses.append(
        f"names such as {example} are read as Windows-1252; if that is wrong, {ENCODING_HINT}"
    )
    return names


def _is_utf8(cell: bytes) -> bool:
    return cell.decode(errors="ignore").encode() == cell


def labels_of_names(names: list[str]) -> list[Any]:
    """The label that each name stands for. Names that look the same get the same one."""
    joined = "".join(names)
    is_tidy = joined.isascii() and "'" not in joined and "\0" not in joined
    labels = list(map(str.strip if is_tidy else _tidy, names))
    if not all(map(_WHOLE.fullmatch, labels)):
        return labels
    # Ids that went through a float column come as 12.0, but beside 999 the id 1.000 is not 1.
    if len({bool(_MAYBE_THOUSANDS.search(label)) for label in labels}) > 1:
        return labels
    ratios = [Decimal(label.replace(",", ".")).as_integer_ratio() for label in labels]
    return [top for top, _ in ratios] if all(bottom == 1 for _, bottom in ratios) else labels


def odd_name_among_numbers(labels: Sequence[Hashable]) -> str | None:
    """A label such as "n/a" where most are digits: more often a fault than a name."""
    names: Any = labels
    if not labels or not isinstance(labels[0], str):
        return None
    if 2 * sum(map(str.isdecimal, names)) <= len(names):
        return None
    return next((name for name in names if not (name.isdecimal() and name.isascii())), None)


def _tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", name).strip(_INVISIBLE).strip()
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def names_of_labels(labels: Sequence[Hashable]) -> list[str]:
    """A distinct name for each label, none of which a spreadsheet would run."""
    names: dict[str, None] = {}
    for vertex, label in enumerate(labels):
        if isinstance(label, str):
            name = "'" + label if _FORMULA.match(label) else str(label)
        else:
            name = str(label) if type(label) is int else _to_json(label)
        while not name or name in names:  # as for the labels 1 and "1"
            name += f"~{vertex}"
        names[name] = None
    return list(names)


def _to_json(label: Hashable) -> str:
    # With the delimiters escaped, no part of a label starts a cell of its own in a spreadsheet.
    if isinstance(label, np.generic) and label.dtype.kind in "biufU":
        label = label.item()
    if isinstance(label, str):
        return json.dumps(label, ensure_ascii=False).replace(",", r"\u002c").replace(";", r"\u003b")
    if isinstance(label, tuple):
        return f"[{', '.join(map(_to_json, label))}]"
    if (
        label is None
        or isinstance(label, int)
        or (isinstance(label, float) and math.isfinite(label))
    ):
        return json.dumps(label)
    raise InputError(
        f"the label {reprlib.repr(label)} cannot be written; "
        "a file holds text, numbers, None, and tuples of them"
    )


def label_from_json(value: Any) -> Any:
    """JSON has lists where labels have tuples."""
    return tuple(map(label_from_json, value)) if isinstance(value, list) else value


def list_vertices(labels: Sequence[Hashable], marker: str) -> Iterator[str]:
    """The comment lines that declare these labels."""
    if isinstance(labels, range) and labels.step == 1 and max(-labels.start, labels.stop) < 2**63:
        yield f"{marker} cyclekit vertices {labels.start} to {labels.stop - 1}\n"
    else:
        yield from (f"{marker} cyclekit vertex {_to_json(label)}\n" for label in labels)


class VertexList:
    """Collects the labels that the comments at the top of a file declare, if they do."""

    def __init__(self) -> None:
        self._range: range | None = None
        self._listed: dict[Hashable, None] = {}

    def labels(self) -> Sequence[Hashable] | None:
        return self._range if self._range is not None else tuple(self._listed) or None

    def scan(self, first_line: int, comments: bytes) -> None:
        if b" cyclekit vert" not in comments:
            return
        for line, comment in enumerate(comments.splitlines(), first_line):
            try:
                if match := _LISTED.fullmatch(comment.decode(errors="surrogateescape")):
                    self._add(*match.groups())
            except (ValueError, TypeError, OverflowError, RecursionError):
                raise InputError(f"line {line}: the list of vertices is damaged") from None

    def _add(self, listed: str | None, first: str, last: str) -> None:
        if listed is None:
            self._range = range(int(first), int(last) + 1)
            len(self._range)  # raises OverflowError beyond any real size
            return
        label = label_from_json(json.loads(listed))
        _to_json(label)  # refuses what `write` cannot have written
        if label in self._listed:
            raise ValueError(label)
        self._listed[label] = None

"""Turns the names in a file into vertex labels, and labels back into names."""

import json
import math
import re
import reprlib
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.io import MAX_LINE_BYTES
from .._errors import InputError
from .._vertices import Ids, number_vertices
from .errors import LineError
from .reading import Report
from .streams.text import ENCODING_HINT, Text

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


def decode_names(
    cells: list[bytes], lines: Sequence[int] | NDArray[Any], is_decoded: bool, report: Report
) -> list[str]:
    """Decodes the cells as UTF-8, or else as Windows-1252 if all then read as Western words."""
    try:
        return list(map(bytes.decode, cells))
    except UnicodeDecodeError as error:
        culprit = error.object
    names = [cell.decode("cp1252", "replace") for cell in cells]
    foreign = [(cell, name) for cell, name in zip(cells, names, strict=True) if not cell.isascii()]
    line, fault = lines[cells.index(culprit)], f"the name {reprlib.repr(culprit)[1:]} is not UTF-8"
    if is_decoded or any(_is_utf8(cell) for cell, _ in foreign if len(cell) > 2):
        raise LineError(
            line, f"{fault}, unlike other text in the file; mend it, or {ENCODING_HINT}"
        )
    if not all(_WESTERN_PART.sub("", name).isascii() for _, name in foreign):
        raise LineError(line, f"{fault}; {ENCODING_HINT}")
    example = reprlib.repr(foreign[0][1])
    report.guesses.append(
        f"names such as {example} are read as Windows-1252; if that is wrong, {ENCODING_HINT}"
    )
    return names


def decode_document(text: Text, report: Report) -> str:
    """Decodes a whole text by the rule of `decode_names`. Its lines then end in a line feed."""
    lines = text.document().splitlines()
    numbers = range(text.first_line, text.first_line + len(lines))
    return "\n".join(decode_names(lines, numbers, text.is_decoded, report))


def _is_utf8(cell: bytes) -> bool:
    return cell.decode(errors="ignore").encode() == cell


def labels_of_names(names: list[str]) -> list[Any]:
    """Returns the label that each name stands for. Names that look the same get the same one."""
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


def number_names(names: list[str]) -> tuple[Ids | None, Sequence[Hashable]]:
    """Returns the vertex of each distinct name, or None if that is its position, and the labels."""
    labels = labels_of_names(names)
    if labels == names:
        return None, names
    vertices, _, distinct = number_vertices(labels, labels)
    return vertices, distinct


def _tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", name).strip(_INVISIBLE).strip()
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def _without_formula(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def names_of_labels(
    labels: Sequence[Hashable], escape: Callable[[str], str] = _without_formula
) -> list[str]:
    """Returns a distinct name for each label. By default, no spreadsheet would run any of them."""
    names: dict[str, None] = {}
    for vertex, label in enumerate(labels):
        if isinstance(label, str):
            name = escape(str(label))
        else:
            name = str(label) if type(label) is int else label_to_json(label)
        while not name or name in names:  # The labels 1 and "1" would share a name.
            name += f"~{vertex}"
        names[name] = None
    return list(names)


def label_to_json(label: Hashable) -> str:
    """Returns a label as JSON, in which a list stands for a tuple."""
    # With the delimiters escaped, no part of a label starts a cell of its own in a spreadsheet.
    if isinstance(label, np.generic) and label.dtype.kind in "biufU":
        label = label.item()
    if isinstance(label, str):
        return json.dumps(label, ensure_ascii=False).replace(",", r"\u002c").replace(";", r"\u003b")
    if isinstance(label, tuple):
        return f"[{', '.join(map(label_to_json, label))}]"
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
    """Returns the label that a parsed JSON value stands for."""
    return tuple(map(label_from_json, value)) if isinstance(value, list) else value

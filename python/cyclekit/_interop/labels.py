"""Signs that the labels of an input in memory are not what its author meant."""

import reprlib
from collections.abc import Hashable, Sequence
from typing import Any

from .table import EdgeTable


def as_text(label: Any) -> str:
    """Returns a label as a file would spell it, so that 1, 1.0 and " 1" can be matched."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label).strip()


def doubts_about_spelling(labels: Sequence[Hashable]) -> list[str]:
    """Returns a warning if two labels differ only in the blanks around them, or in being text."""
    if type(labels) is not tuple and type(labels) is not list:
        return []  # the other sequences hold integers only
    names: Any = labels
    try:
        if list(map(str.strip, names)) == list(names):
            return []
    except TypeError:
        if str not in set(map(type, labels)):
            return []
    seen: dict[str, Hashable] = {}
    for label in labels:
        if isinstance(label, str | int | float) and (text := as_text(label)):
            other = seen.setdefault(text, label)
            if other is not label:
                return [f"{reprlib.repr(other)} and {reprlib.repr(label)} are different vertices"]
    return []


def doubts_about_blanks(table: EdgeTable) -> list[str]:
    """Returns a warning if a label stands for no vertex at all: None, or a table's empty cell."""
    if table.form == "graph" or not isinstance(table.labels, tuple | list):
        return []
    kinds = set(map(type, table.labels))
    if type(None) in kinds:
        return ["None is read as a vertex, though it often stands for a missing one"]
    if table.form == "table" and kinds == {str} and "" in table.labels:
        return ["an empty cell is read as the vertex ''; drop the rows that have no edge"]
    return []

"""Finds labels that differ in Python, but would be one name in a file."""

import reprlib
from collections.abc import Hashable, Sequence
from typing import Any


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

"""Text for people. Everything passes `printable`, so that no label can drive the terminal."""

import shutil
import textwrap
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import IO

from ._numbers import Weight

# A heading and its text. An empty heading continues the one above.
Line = tuple[str, str]

_LONGEST_LABEL = 60
_LONGEST_FRACTION = 40
_SHOWN_DIGITS = 10
_SHOWN_LABELS = 100
_LEAST_TEXT_WIDTH = 30
# Control and format characters (which include the bidirectional overrides), surrogates, and the
# line and paragraph separators. The two joiners are part of ordinary words and emoji.
_UNSAFE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_JOINERS = "\u200c\u200d"


def printable(text: str) -> str:
    """The text on one line, with each control character as its escape."""
    if text.isprintable():
        return text
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in _UNSAFE_CATEGORIES and c not in _JOINERS else c
        for c in text
    )


def print_lines(lines: Sequence[Line], stream: IO[str] | None) -> None:
    """Prints headings and texts in two columns; on a terminal, long texts wrap within theirs."""
    if stream is None:
        return
    indent = max(len(heading) for heading, _ in lines) + 2
    width = max(shutil.get_terminal_size().columns - indent, _LEAST_TEXT_WIDTH)
    for heading, text in lines:
        parts = [printable(text)]
        if stream.isatty():
            parts = textwrap.wrap(parts[0], width, break_long_words=False, break_on_hyphens=False)
        print(printable(heading).ljust(indent) + ("\n" + " " * indent).join(parts), file=stream)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """As in "1 arc" and "2,500 arcs"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def show_number(number: Weight) -> str:
    """Exactly, as 7, 0.25 or "7/3 (about 2.333333333)"; a long fraction only roughly."""
    if not isinstance(number, Fraction):
        return str(number)
    rough = Context(_SHOWN_DIGITS).divide(Decimal(number.numerator), Decimal(number.denominator))
    exact = str(number)
    if number.denominator == 1 and len(exact) <= _LONGEST_FRACTION:
        return exact
    if Fraction(rough) == number:
        return f"{rough:g}"
    return f"{exact} (about {rough:g})" if len(exact) <= _LONGEST_FRACTION else f"about {rough:g}"


def show_label(label: Hashable) -> str:
    text = str(label)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def show_labels(labels: Sequence[Hashable], joint: str = ", ", most: int = _SHOWN_LABELS) -> str:
    """The first labels, and how many more there are."""
    shown = joint.join(map(show_label, labels[:most]))
    if len(labels) <= most:
        return shown
    return f"{shown}{joint}... ({len(labels) - most:,} more; --json lists them)"


def show_cycle(vertices: Sequence[Hashable], joint: str = " -> ", most: int = _SHOWN_LABELS) -> str:
    """As in "a -> b -> a"."""
    shown = show_labels(vertices, joint, most)
    return shown if len(vertices) > most else f"{shown}{joint}{show_label(vertices[0])}"

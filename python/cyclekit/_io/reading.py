"""What the readers of all formats are given, and what they give back."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from types import EllipsisType
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._graph import DiGraph, Graph
from .._numbers import INT64_RANGE, Numbers
from .._vertices import Ids
from .streams.text import check_encoding

# A column's name, or its position from 0. Digits that name no column count from 1, as in a shell.
Column = str | int
# A column as the core returns it; see `_core/io.pyi`.
ParsedColumn = tuple[NDArray[Any], int, int, int, bool]

_FEW = 100
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}


@dataclass(kw_only=True)
class Options:
    """The arguments of `read`, checked."""

    directed: bool = True
    format: str | None = None
    source: Column | None = None
    target: Column | None = None
    weight: Column | EllipsisType | None = ...
    # The command line passes ... for "the usual column, which must be there".
    time: Column | EllipsisType | Literal[False] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: str = "#%"
    encoding: str | None = None

    def __post_init__(self) -> None:
        for role, column in self.named_columns().items():
            if isinstance(column, bool) or not isinstance(column, str | int):
                raise InputError(f"{role} must be a column's name or position, not {column!r}")
        if not self.directed:
            if "time" in self.named_columns():
                raise InputError("an undirected graph has no times; leave out time=")
            self.time = False
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(str(self.delimiter), self.delimiter)
            if not _fits(r"[\t -!#-/:-@\[-`{-~]", self.delimiter):
                raise InputError(
                    "delimiter must be a punctuation mark, 'tab' or 'space', "
                    f"not {self.delimiter!r}"
                )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header must be True, False or None, not {self.header!r}")
        if not _fits(r"[!#-~]*", self.comments):
            raise InputError(f"comments must be ASCII marks such as '#%', not {self.comments!r}")
        if self.encoding is not None:
            check_encoding(self.encoding)

    def named_columns(self) -> dict[str, Column]:
        """The columns that the caller chose, by role."""
        chosen: dict[str, Any] = {
            role: getattr(self, role) for role in ("source", "target", "weight", "time")
        }
        if self.time is False:
            del chosen["time"]
        return {role: column for role, column in chosen.items() if column not in (None, ...)}

    def refuse_columns(self, format: str, *roles: str) -> None:
        """Raises if one of these columns was chosen, in a format where it is fixed."""
        for role in roles:
            if self.named_columns().get(role, role) != role:
                raise InputError(f"{format} files have no choice of {role}; leave out {role}=")


def _fits(pattern: str, option: object) -> bool:
    return isinstance(option, str) and re.fullmatch(pattern, option) is not None


@dataclass
class Report:
    """How a file was understood. The command line shows all of it; `read` warns of the guesses."""

    format: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)

    def numbers(self, role: str, column: ParsedColumn | None) -> Numbers | None:
        """A parsed column in lowest terms, with a note of what was unusual in it."""
        if column is None:
            return None
        values, divisor, decimals, rounded_from, has_commas = column
        if has_commas:
            self.notes.append(f"the {role}s have decimal commas")
        if rounded_from:
            self.notes.append(f"the {role}s are read as floats: they have too many digits")
        denominator = divisor * 10**decimals
        if denominator == 1:
            return Numbers(values)
        # Two steps, since the factor that is left after a few values is nearly always 1.
        common = math.gcd(denominator, *values[:_FEW].tolist())
        if common != 1:
            common = math.gcd(common, int(np.gcd.reduce(values)))
        if common not in INT64_RANGE:  # all values are 0, or the least int64
            return Numbers(values, denominator)
        return Numbers(values // common, denominator // common)


def build_graph(
    options: Options,
    sources: Ids,
    targets: Ids,
    weights: Numbers | None,
    times: Numbers | None,
    labels: Sequence[Hashable],
) -> DiGraph | Graph:
    if options.directed:
        return DiGraph(sources, targets, weights, times, labels=labels)
    return Graph(sources, targets, weights, labels=labels)

"""What the readers of all formats are given, and what they give back."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._columns import Column, Wanted
from .._errors import InputError
from .._graph import DiGraph, Graph
from .._numbers import INT64_RANGE, Numbers
from .streams.text import check_encoding

if TYPE_CHECKING:
    from .._core.io import ParsedNumbers

AnyGraph = DiGraph | Graph
TwoWay = Literal["merge", "keep"]
Zeros = Literal["keep", "drop"]

# A result file records this number. It rises when a file that was read rightly before is read
# differently, so that `verify` can still read it as it was read for an older result.
READER_VERSION = 2
DEFAULT_COMMENTS = "#%"

_GCD_SAMPLE = 100
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}
_FLAGS = {
    "weight=None": "--unweighted",
    "source= and target=": "--source, --target",
    "comments=''": "--comments ''",
    "header=": "--header, --no-header",
}


def spell_option(option: str) -> str:
    """Returns an option of `read` with its flag on the command line: "weight= (--weight)"."""
    name, _, value = option.partition("=")
    flag = f"--{name.replace('_', '-')} {value.strip(chr(39))}".rstrip()
    return f"{option} ({_FLAGS.get(option, flag)})"


@dataclass(kw_only=True)
class Options:
    """The checked arguments of `read`, and three settings that only the command line has.

    Attributes
    ----------
    needs_times
        Whether the question needs times, so that the usual column is read whatever it holds.
    zero_is_edge
        Whether a zero in a square table can be an edge for the question.
    reader_version
        The `READER_VERSION` whose rules apply.
    """

    directed: bool = True
    format: str | None = None
    source: Column | None = None
    target: Column | None = None
    weight: Column | EllipsisType | None = ...
    time: Column | Literal[False] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: str = DEFAULT_COMMENTS
    encoding: str | None = None
    two_way: TwoWay | None = None
    zeros: Zeros | None = None
    sheet: str | None = None

    needs_times: bool = False
    zero_is_edge: bool = True
    reader_version: int = READER_VERSION

    def __post_init__(self) -> None:
        for role, column in self.wanted().chosen().items():
            if isinstance(column, bool) or not isinstance(column, str | int):
                raise InputError(f"{role} must be a column's name or position, not {column!r}")
        if not self.directed:
            if "time" in self.wanted().chosen():
                raise InputError("an undirected graph has no times; leave out time=")
            self.time = False
        elif self.two_way == "merge":
            raise InputError("only an undirected graph can merge two-way arcs; pass directed=False")
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(str(self.delimiter), self.delimiter)
            if not _fits(r"[\t -!#-/:-@\[-`{-~]", self.delimiter):
                raise InputError(
                    "delimiter must be a punctuation mark, 'tab' or 'space', "
                    f"not {self.delimiter!r}"
                )
        choices = {"decimal": (".", ","), "two_way": ("merge", "keep"), "zeros": ("keep", "drop")}
        for name, (one, other) in choices.items():
            if (value := getattr(self, name)) not in (None, one, other):
                raise InputError(f"{name} must be {one!r} or {other!r}, not {value!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header must be True, False or None, not {self.header!r}")
        if not _fits(r"[!#-~]*", self.comments):
            raise InputError(f"comments must be ASCII marks such as '#%', not {self.comments!r}")
        if self.sheet is not None and not isinstance(self.sheet, str):
            raise InputError(f"sheet must be a sheet's name, not {self.sheet!r}")
        if self.encoding is not None:
            check_encoding(self.encoding)

    def wanted(self) -> Wanted:
        """Returns the choice of columns, as `choose_columns` takes it."""
        return Wanted(
            source=self.source,
            target=self.target,
            weight=self.weight,
            time=None if self.time is False else ... if self.time is None else self.time,
            needs_time=self.needs_times,
            spell_option=spell_option,
        )

    def refuse_columns(self, format: str, *roles: str) -> None:
        """Raises if one of these columns was chosen, in a format where it is fixed."""
        for role in roles:
            if self.wanted().chosen().get(role, role) != role:
                raise InputError(f"{format} files have no choice of {role}; leave out {role}=")


def _fits(pattern: str, option: object) -> bool:
    return isinstance(option, str) and re.fullmatch(pattern, option) is not None


@dataclass
class Report:
    """How a file was understood. The command line shows all of it.

    Attributes
    ----------
    format, columns
        The format, and where each role's values came from, in words for people.
    notes
        Facts about the file that leave no doubt.
    guesses
        Choices that the file does not settle. `read` warns of each.
    """

    format: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)

    def numbers(self, role: str, column: "ParsedNumbers | None") -> Numbers | None:
        """Returns a parsed column in lowest terms, and notes what was unusual in it."""
        if column is None:
            return None
        values = column["values"]
        if column["has_commas"]:
            self.notes.append(f"the {role}s have decimal commas")
        if values.dtype.kind == "f":
            self.notes.append(f"the {role}s are read as floats: they have too many digits")
        denominator = column["divisor"] * 10 ** column["decimals"]
        if denominator == 1:
            return Numbers(values)
        # The first few values nearly always leave no common factor, which spares a full pass.
        common = math.gcd(denominator, *values[:_GCD_SAMPLE].tolist())
        if common != 1:
            common = math.gcd(common, int(np.gcd.reduce(values)))
        if common not in INT64_RANGE:  # Then all values are 0, or the least int64.
            return Numbers(values, denominator)
        return Numbers(values // common, denominator // common)


def build_graph(
    options: Options,
    sources: NDArray[Any],
    targets: NDArray[Any],
    weights: Numbers | None,
    times: Numbers | None,
    labels: Sequence[Hashable],
) -> AnyGraph:
    """Returns a `DiGraph` or a `Graph`, whichever the caller asked for."""
    if options.directed:
        return DiGraph(sources, targets, weights, times, labels=labels)
    return Graph(sources, targets, weights, labels=labels)

"""Decides which columns of a table are the source, target, weight and time.

Files and data frames share these rules, and so do the edge attributes of graph files. A column
is chosen by the caller, or else by its name, or else by its position and content.
"""

import re
import reprlib
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import Literal

from ._errors import InputError

# A column's name, or its position from 0. Digits that name no column count from 1, as in a shell.
Column = str | int
# What the first rows of a column hold. "amounts" are numbers with a unit or currency, "words"
# have no digit, "mixed" cells have some, "operators" are marks such as "->", and a table without
# rows is "unseen".
Kind = Literal["numbers", "amounts", "words", "mixed", "operators", "empty", "unseen"]

ROLES = ("source", "target", "weight", "time")

# This matches anything that may be meant as a number. The core decides whether it is one.
NUMBER = re.compile(
    r"[-+\u2212\u2013\uff0b\uff0d]?([.,\uff0e]?\d[\d.,'\u2019\xa0\u2009\u202f\uff0c\uff0e]*"
    r"( \d{3}[\d.,]*)*([eE][-+]?\d+|/\d+)?|(?i:nan|inf|infinity))"
)
_AMOUNT = re.compile(
    r"[-+]?[$€£¥] ?-?\d[\d.,]*|[-+]?\d[\d.,]*( ?[%$€£¥]|[kmn]?[msg]| [A-Za-z]{1,4})"
)
_OPERATOR = re.compile(
    r"[-=<>~:!|&*+\u2190-\u21ff\u2264\u2265\u27f5-\u27ff\u2794\u2013\u2014]{1,4}"
)

# Each entry has the stems of names for sources, and those for targets. Earlier entries win.
_END_NAMES = [
    ({"source", "src"}, {"target", "tgt", "dst", "dest", "destination", "sink"}),
    ({"from", "fbus"}, {"to", "tbus"}),
    ({"origin", "orig"}, {"destination", "dest"}),
    ({"tail"}, {"head"}),
    ({"u"}, {"v"}),
    ({"parent"}, {"child"}),
    ({"start"}, {"end"}),
    ({"node1", "nodea", "vertex1", "bus0"}, {"node2", "nodeb", "vertex2", "bus1"}),
]
# Only the first three pairs show a direction so plainly that the opposite order is suspect.
_SOURCE_STEMS, _TARGET_STEMS = (set().union(*side) for side in zip(*_END_NAMES[:3], strict=True))
_END_AFFIXES = re.compile(r"^(node|vertex)(?=..)|(?<=..)(node|vertex|bus)?(id|name|label)?$")
# These stems show a header, but not which of its columns has the sources.
_HEADING = re.compile(
    r"(winner|loser|package|module|import(er|ed)?|dependent|dependency|dependencie|dependson"
    r"|require|calle[re]|task|file|name|before|after|predecessor|successor|citing|cited|course"
    r"|prerequisite|followe[re]|sender|receiver|recipient|supplier|customer|upstream|downstream)s?"
)
_WEIGHT_WORD = re.compile(r"weights?|w|cost|length|delay|latency|distance|dist|value")
# These words leave a weight's name as plain as it was: "edge_delay_ns" is still a delay.
_NEUTRAL_WORD = re.compile(
    r"edge|arc|link|line|in|[kcm]?m|mi|miles|ft|(kilo)?met(er|re)s|[mnpuμ]?s|sec|seconds"
    r"|minutes|h|hours|days|k?g|usd|eur|gbp"
)
_TIME_STEMS = {"time", "times", "t", "transit", "transittime", "tokens", "registers"}
# Columns of these names may hold numbers, but not weights. A column without a name is an index.
_BOOKKEEPING = re.compile(
    r"(.* )?(id|index|idx|key|no|nr|row|line|year|date|timestamp|type|name|label)|unnamed.*"
    r"|index level \d+|"
)

_SHOWN_NAMES = 12


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """The columns that a caller asks for.

    Attributes
    ----------
    source, target
        A column, or None for the usual one.
    weight, time
        A column, ``...`` for the usual one if there is one, or None for none.
    needs_time
        Whether the usual column of times is taken even if its first rows hold no numbers.
    spell_option
        Returns the way to pass an option, for advice in messages. It is called with "weight=",
        "weight=None", "time=", "source=", "target=" and "source= and target=".
    """

    source: Column | None = None
    target: Column | None = None
    weight: Column | EllipsisType | None = ...
    time: Column | EllipsisType | None = None
    needs_time: bool = False
    spell_option: Callable[[str], str] = str

    def chosen(self) -> dict[str, Column]:
        """Returns the columns that the caller chose, by role."""
        columns = {role: getattr(self, role) for role in ROLES}
        return {role: column for role, column in columns.items() if column not in (None, ...)}


def choose_columns(
    names: Sequence[str] | None,
    kinds: Sequence[str],
    place: str,
    wanted: Wanted,
    guesses: list[str],
) -> dict[str, int]:
    """Returns the position of each role that has a column, in the order of `ROLES`.

    `names` is the header or None, and errors say that it stands at `place`. `kinds` has each
    column's `Kind`. Every choice that the table does not settle is added to `guesses`.
    """
    chooser = _Chooser(names, kinds, place, wanted, guesses)
    for role, column in wanted.chosen().items():
        chooser.take_chosen(role, column)
    if names is None:
        chooser.by_position()
    else:
        chooser.by_name(names)
    if "source" not in chooser.taken or "target" not in chooser.taken:
        raise InputError(f"{place}: no column is left for the source and the target")
    return {role: chooser.taken[role] for role in ROLES if role in chooser.taken}


def kind_of_cells(cells: Sequence[str]) -> Kind:
    """Returns what a column holds, given some of its cells that are not empty."""
    if not cells:
        return "empty"
    if all(map(_OPERATOR.fullmatch, cells)):
        return "operators"
    if 2 * sum(map(bool, map(NUMBER.fullmatch, cells))) >= len(cells):
        return "numbers"
    if all(map(_AMOUNT.fullmatch, cells)):
        return "amounts"
    return "mixed" if re.search(r"\d", "".join(cells)) else "words"


def has_end_names(names: Sequence[str]) -> bool:
    """Returns whether one of the names is usual for sources, and another for targets."""
    return _end_candidates(names) is not None


def has_wanted_names(names: Sequence[str], wanted: Wanted) -> bool:
    """Returns whether the caller chose columns by name, and all of them are among these."""
    chosen = [c for c in wanted.chosen().values() if isinstance(c, str) and not c.isdecimal()]
    return bool(chosen) and all(_matches(names, name) for name in chosen)


def are_usual_headings(names: Sequence[str]) -> bool:
    """Returns whether all names are words that head a column of vertices, such as "winner"."""
    return all(_HEADING.fullmatch(_stem(name)) for name in names)


def is_weight_name(name: str) -> bool:
    """Returns whether a word of the name is usual for weights."""
    return any(map(_WEIGHT_WORD.fullmatch, _words(name)))


def column_title(names: Sequence[str] | None, column: int) -> str:
    """Returns a column's name, or its position from 1 if it has none."""
    return names[column] if names and names[column] else f"column {column + 1}"


def list_names(names: Sequence[str]) -> str:
    """Returns the first names in quotes, for a message."""
    shown = ", ".join(map(reprlib.repr, names[:_SHOWN_NAMES]))
    return shown if len(names) <= _SHOWN_NAMES else f"{shown} and more"


def _words(name: str) -> list[str]:
    """Returns the words of a column's name in lower case, without a unit in brackets."""
    name = re.split(r"(?<=.)[(\[]", unicodedata.normalize("NFKC", name), maxsplit=1)[0]
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def _stem(name: str) -> str:
    return "".join(_words(name))


def _is_plain_weight_name(name: str) -> bool:
    """Returns whether the name says "weight" and no more, which "capital_cost" does not."""
    return all(_WEIGHT_WORD.fullmatch(w) or _NEUTRAL_WORD.fullmatch(w) for w in _words(name))


def _matches(names: Sequence[str], wanted: str) -> list[int]:
    """Returns the columns of this name: spelled the same if there are any, or else roughly so."""
    spellings: tuple[Callable[[str], str], ...] = (str, str.casefold, _stem)
    for spell in spellings:
        if found := [k for k, name in enumerate(names) if spell(name) == spell(wanted) != ""]:
            return found
    return []


def _end_candidates(names: Sequence[str]) -> tuple[list[int], list[int]] | None:
    """Returns the columns that are named like sources and like targets, if there are both."""
    stems = [_stem(name) for name in names]
    for spelled in (stems, [_END_AFFIXES.sub("", stem) for stem in stems]):
        for pair in _END_NAMES:
            sources, targets = ([k for k, s in enumerate(spelled) if s in side] for side in pair)
            if sources and targets:
                return sources, targets
    return None


class _Chooser:
    """The state of `choose_columns`. `taken` holds the roles that have their column so far."""

    def __init__(
        self,
        names: Sequence[str] | None,
        kinds: Sequence[str],
        place: str,
        wanted: Wanted,
        guesses: list[str],
    ) -> None:
        self.names, self.kinds, self.place = names, kinds, place
        self.wanted, self.guesses, self.option = wanted, guesses, wanted.spell_option
        self.taken: dict[str, int] = {}

    def free(self, columns: Iterable[int] | None = None) -> list[int]:
        columns = range(len(self.kinds)) if columns is None else columns
        return [k for k in columns if k not in self.taken.values()]

    def take_chosen(self, role: str, column: Column) -> None:
        found = _matches(self.names or [], column) if isinstance(column, str) else [column]
        if not found and isinstance(column, str) and re.fullmatch(r"[0-9]{1,9}", column):
            found = [int(column) - 1]
        if not found or not 0 <= found[0] < len(self.kinds):
            there = (
                f"the table has {len(self.kinds)} columns and no header"
                if self.names is None
                else f"the columns are {list_names(self.names)}"
            )
            raise InputError(f"{self.place}: there is no column {column!r} for the {role}; {there}")
        if role == "target" and found == [self.taken.get("source")]:
            raise InputError("the source and the target are the same column")
        self.take_one_of(role, found)

    def take_one_of(self, role: str, candidates: list[int]) -> None:
        if role in self.taken or not candidates:
            return
        if len(candidates) > 1:
            names = list_names([column_title(self.names, k) for k in candidates])
            neither = f", or none with {self.option('weight=None')}" if role == "weight" else ""
            raise InputError(
                f"{self.place}: any of the columns {names} may be the {role}; "
                f"choose one by name or position with {self.option(role + '=')}{neither}"
            )
        self.taken[role] = candidates[0]

    def by_position(self) -> None:
        """Without a header, the columns are source, target, weight and time, in that order."""
        wanted, columns = self.wanted, list(range(len(self.kinds)))
        if len(columns) > 2 and self.kinds[1] == "operators":  # as in: a -> b
            del columns[1]
        for role in ("source", "target"):
            self.take_one_of(role, self.free(columns)[:1])
        rest = [k for k in self.free(columns) if self.kinds[k] not in ("empty", "operators")]
        if len(rest) > 2 and wanted.weight is ... and not wanted.chosen():
            self.guesses.append(
                f"the table has {len(columns)} columns and no header, so the first are taken for "
                f"source, target and weight; choose with {self.option('source= and target=')}, "
                f"and with {self.option('weight=')}"
            )
        if wanted.weight is ... and rest:
            if self.kinds[rest[0]] == "words":
                self.guesses.append(
                    f"column {rest[0] + 1} holds no numbers, so every edge weighs 1"
                )
            else:
                self.taken["weight"] = rest[0]
        times = self.free([k for k in columns if self.kinds[k] != "operators"][3:])[:1]
        if wanted.time is ... and times and (wanted.needs_time or self.has_numbers(times[0])):
            self.take_one_of("time", times)

    def has_numbers(self, column: int) -> bool:
        return self.kinds[column] == "numbers"

    def by_name(self, names: Sequence[str]) -> None:
        wanted = self.wanted
        if ends := _end_candidates(names):
            self.take_one_of("source", self.free(ends[0]))
            self.take_one_of("target", self.free(ends[1]))
        times = [k for k in self.free() if _stem(names[k]) in _TIME_STEMS]
        if wanted.time is ...:
            usable = [
                k for k in times if wanted.needs_time or self.kinds[k] in ("numbers", "unseen")
            ]
            self.take_one_of("time", [k for k in usable if _stem(names[k]) == "time"] or usable)
        weights = [k for k in self.free() if is_weight_name(names[k])]
        if wanted.weight is ...:
            self.take_one_of("weight", [k for k in weights if _stem(names[k]) == "weight"])
            self.take_one_of("weight", list(filter(self.has_numbers, weights)) or weights)
        unknown = [k for k in self.free() if k not in times and k not in weights]
        self.take_unknown_ends(names, unknown)
        if wanted.weight is not ...:
            return
        if "weight" not in self.taken:
            self.guess_weight(names, self.free(unknown), times)
        elif not _is_plain_weight_name(names[self.taken["weight"]]):
            self.report_guessed_weight(names)

    def take_unknown_ends(self, names: Sequence[str], unknown: list[int]) -> None:
        """Ends with unfamiliar names are taken in order, if at most a weight is left over."""
        missing = [role for role in ("source", "target") if role not in self.taken]
        columns = [k for k in unknown if names[k] and self.kinds[k] != "empty"]
        if len(columns) > len(missing):
            columns = [k for k in columns if _stem(names[k]) not in ("id", "index", "no", "nr")]
        spare = [self.kinds[k] for k in columns[len(missing) :]]
        may_be_weight = spare == ["numbers"] and "weight" not in self.taken
        ends = self.option("source= and target=")
        if missing and (len(columns) < len(missing) or (spare and not may_be_weight)):
            raise InputError(
                f"{self.place}: cannot tell which of the columns {list_names(names)} are the "
                f"ends of an edge; choose them with {ends}"
            )
        for role, k in zip(missing, columns, strict=False):
            self.taken[role] = k
            opposite_stems = _TARGET_STEMS if role == "source" else _SOURCE_STEMS
            if _stem(names[k]) in opposite_stems or self.kinds[k] == "operators":
                self.guesses.append(
                    f"the column {reprlib.repr(names[k])} is taken for the {role}, by its "
                    f"position; choose the ends with {ends}"
                )

    def guess_weight(self, names: Sequence[str], unknown: list[int], times: list[int]) -> None:
        """Takes the only column of numbers that is left, unless its name rules that out."""
        candidates = [
            k
            for k in filter(self.has_numbers, unknown)
            if not _BOOKKEEPING.fullmatch(" ".join(_words(names[k])))
        ]
        self.take_one_of("weight", candidates)
        labels = [k for k in unknown if _stem(names[k]) == "label"]
        if candidates:
            self.report_guessed_weight(names)
        elif amounts := [k for k in unknown if self.kinds[k] == "amounts"]:
            self.guesses.append(
                f"every edge weighs 1; to weigh by {reprlib.repr(names[amounts[0]])}, "
                "remove the unit from its numbers"
            )
        elif others := list(filter(self.has_numbers, times + labels)):
            self.guesses.append(
                "no column is named like a weight, so every edge weighs 1; to weigh by "
                f"{reprlib.repr(names[others[0]])}, pass it as {self.option('weight=')}"
            )

    def report_guessed_weight(self, names: Sequence[str]) -> None:
        self.guesses.append(
            f"the column {reprlib.repr(names[self.taken['weight']])} is taken for the weight; "
            f"say so with {self.option('weight=')}, or pass {self.option('weight=None')}"
        )

"""Decides which columns of a table are the source, target, weight and time."""

import re
import reprlib
import unicodedata
from collections.abc import Callable, Iterable, Sequence

from .._errors import InputError
from .reading import Column, Options, Report

# The names of (sources, targets), in order of precedence, after `_stem`.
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
_END_AFFIXES = re.compile(r"^(node|vertex)(?=..)|(?<=..)(node|vertex|bus)?(id|name|label)?$")
_WEIGHT_WORDS = {
    "weight",
    "weights",
    "w",
    "cost",
    "length",
    "delay",
    "latency",
    "distance",
    "dist",
    "value",
}
_TIME_STEMS = {"time", "times", "t", "transit", "transittime", "tokens", "registers"}
# Columns that may hold numbers, but not weights. A column without a name is an index.
_BOOKKEEPING = re.compile(
    r"(.* )?(id|index|idx|key|no|nr|row|line|year|date|timestamp|type|name|label)|unnamed.*|"
)

_SHOWN_NAMES = 12


def _words(name: str) -> list[str]:
    """The words of a column's name, less a unit in brackets."""
    name = re.split(r"(?<=.)[(\[]", unicodedata.normalize("NFKC", name), maxsplit=1)[0]
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def _stem(name: str) -> str:
    return "".join(_words(name))


def _matches(names: Sequence[str], wanted: str) -> list[int]:
    """The columns of this name: spelled the same if there are any, or else roughly so."""
    spellings: tuple[Callable[[str], str], ...] = (str, str.casefold, _stem)
    for spell in spellings:
        if found := [k for k, name in enumerate(names) if spell(name) == spell(wanted) != ""]:
            return found
    return []


def _end_candidates(names: Sequence[str]) -> tuple[list[int], list[int]] | None:
    """The columns that are named like sources and like targets, if there are both."""
    stems = [_stem(name) for name in names]
    for spelled in (stems, [_END_AFFIXES.sub("", stem) for stem in stems]):
        for pair in _END_NAMES:
            sources, targets = ([k for k, s in enumerate(spelled) if s in side] for side in pair)
            if sources and targets:
                return sources, targets
    return None


def _wanted_names(options: Options) -> list[str]:
    columns = options.named_columns().values()
    return [name for name in columns if isinstance(name, str) and not name.isdecimal()]


def has_wanted_names(cells: Sequence[str], options: Options) -> bool:
    """Whether the caller named columns, and this row has them all."""
    wanted = _wanted_names(options)
    return bool(wanted) and all(_matches(cells, name) for name in wanted)


def has_end_names(cells: Sequence[str]) -> bool:
    return _end_candidates(cells) is not None


def is_weight_name(name: str) -> bool:
    return not _WEIGHT_WORDS.isdisjoint(_words(name))


def list_names(names: Sequence[str]) -> str:
    shown = ", ".join(map(reprlib.repr, names[:_SHOWN_NAMES]))
    return shown if len(names) <= _SHOWN_NAMES else f"{shown} and more"


class _Chooser:
    """The state of `choose_columns`: the roles that have their column so far."""

    def __init__(
        self, names: Sequence[str] | None, kinds: Sequence[str], place: str, report: Report
    ) -> None:
        self.names, self.kinds, self.place, self.report = names, kinds, place, report
        self.chosen: dict[str, int] = {}

    def free(self, columns: Iterable[int] | None = None) -> list[int]:
        columns = range(len(self.kinds)) if columns is None else columns
        return [k for k in columns if k not in self.chosen.values()]

    def take_named(self, role: str, column: Column) -> None:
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
        if role == "target" and found == [self.chosen.get("source")]:
            raise InputError("the source and the target are the same column")
        self.take_one_of(role, found)

    def take_one_of(self, role: str, candidates: list[int]) -> None:
        if role in self.chosen or not candidates:
            return
        if len(candidates) > 1:
            names = list_names([self.title(k) for k in candidates])
            neither = ", or none with weight=None (--unweighted)" if role == "weight" else ""
            raise InputError(
                f"{self.place}: any of the columns {names} may be the {role}; "
                f"choose one by name or position with {role}= (--{role}){neither}"
            )
        self.chosen[role] = candidates[0]

    def title(self, column: int) -> str:
        return self.names[column] if self.names and self.names[column] else f"column {column + 1}"

    def by_position(self, options: Options) -> None:
        """Without a header, the columns are source, target, weight and time, in that order."""
        columns = [k for k, kind in enumerate(self.kinds) if kind != "arrows"]  # as in: a -> b
        for role in ("source", "target"):
            self.take_one_of(role, self.free(columns)[:1])
        rest = [k for k in self.free(columns) if self.kinds[k] != "empty"]
        if len(rest) > 2 and options.weight is ... and not options.named_columns():
            self.report.guesses.append(
                f"the table has {len(columns)} columns and no header, so the first are taken for "
                "source, target and weight; choose with source=, target= and weight= (--weight)"
            )
        if options.weight is ... and rest:
            if self.kinds[rest[0]] == "words":
                self.report.guesses.append(
                    f"column {rest[0] + 1} holds no numbers, so every edge weighs 1"
                )
            else:
                self.chosen["weight"] = rest[0]
        for k in self.free(columns[3:])[:1]:
            if options.time is ... or (options.time is None and self.kinds[k] == "numbers"):
                self.take_one_of("time", [k])

    def by_name(self, names: Sequence[str], options: Options) -> None:
        if ends := _end_candidates(names):
            self.take_one_of("source", self.free(ends[0]))
            self.take_one_of("target", self.free(ends[1]))
        times = [k for k in self.free() if _stem(names[k]) in _TIME_STEMS]
        if options.time is ... or options.time is None:
            usable = [k for k in times if options.time or self.kinds[k] in ("numbers", "unseen")]
            self.take_one_of("time", [k for k in usable if _stem(names[k]) == "time"] or usable)
        weights = [k for k in self.free() if is_weight_name(names[k])]
        if options.weight is ...:
            self.take_one_of("weight", [k for k in weights if _stem(names[k]) == "weight"])
            self.take_one_of(
                "weight", [k for k in weights if self.kinds[k] == "numbers"] or weights
            )
        unknown = [k for k in self.free() if k not in times and k not in weights]
        self.take_unknown_ends(names, unknown)
        if options.weight is ... and "weight" not in self.chosen:
            self.guess_weight(names, self.free(unknown), times)

    def take_unknown_ends(self, names: Sequence[str], unknown: list[int]) -> None:
        """Ends with unfamiliar names are taken in order, if at most a weight is left over."""
        missing = [role for role in ("source", "target") if role not in self.chosen]
        columns = [k for k in unknown if names[k] and self.kinds[k] != "empty"]
        if len(columns) > len(missing):
            columns = [k for k in columns if _stem(names[k]) not in ("id", "index", "no", "nr")]
        spare = [self.kinds[k] for k in columns[len(missing) :]]
        may_be_weight = spare == ["numbers"] and "weight" not in self.chosen
        if missing and (len(columns) < len(missing) or (spare and not may_be_weight)):
            raise InputError(
                f"{self.place}: cannot tell which of the columns {list_names(names)} are the "
                "ends of an edge; choose them with source= and target= (--source, --target)"
            )
        self.chosen.update(zip(missing, columns, strict=False))

    def guess_weight(self, names: Sequence[str], unknown: list[int], times: list[int]) -> None:
        candidates = [
            k
            for k in unknown
            if self.kinds[k] == "numbers" and not _BOOKKEEPING.fullmatch(" ".join(_words(names[k])))
        ]
        self.take_one_of("weight", candidates)
        if candidates:
            self.report.guesses.append(
                f"the column {reprlib.repr(names[candidates[0]])} is taken for the weight; "
                "say so with weight= (--weight), or pass weight=None (--unweighted)"
            )
        elif any(self.kinds[k] == "numbers" for k in times):
            self.report.guesses.append(
                "no column is named like a weight, so every edge weighs 1; "
                f"to weigh by {reprlib.repr(names[times[0]])}, pass it as weight= (--weight)"
            )


def choose_columns(
    names: Sequence[str] | None, kinds: Sequence[str], place: str, options: Options, report: Report
) -> dict[str, int]:
    """The position of each role that has a column.

    `names` is the header, which errors call `place`. `kinds` says what each column's first rows
    hold: "numbers", "words" without a digit, "mixed", "arrows", "empty", or "unseen" if there are
    no rows.
    """
    chooser = _Chooser(names, kinds, place, report)
    for role, column in options.named_columns().items():
        chooser.take_named(role, column)
    if names is None:
        chooser.by_position(options)
    else:
        chooser.by_name(names, options)
    if "source" not in chooser.chosen or "target" not in chooser.chosen:
        raise InputError(f"{place}: no column is left for the source and the target")
    roles = [role for role in ("source", "target", "weight", "time") if role in chooser.chosen]
    report.columns = {role: chooser.title(chooser.chosen[role]) for role in roles}
    return chooser.chosen

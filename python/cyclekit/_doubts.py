"""Signs that the vertices of a graph are not what its author meant.

A table that is cut at the wrong places still gives a graph, but its labels show the fault: they
end in a semicolon, or they hold a whole list. Each check here returns a sentence for a warning, or
None. They work on all labels joined into one text where they can, which keeps large graphs quick.
"""

import re
import reprlib
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._text import show_label

# This stands between the labels in their joined text.
_JOINT = "\x1f"
_PUNCTUATION = ".,:;"
_BRACKETS = {"(": ")", "[": "]", "{": "}", "'": "'", '"': '"'}
_MISSING_MARKS = {"-", "--", "?", "n/a", "N/A", "#N/A", "NA", "NaN", "nan", "None", "null", "NULL"}
_REMARK_MARKS = {"//", "/*", ";", "...", "\u2026"}
_FRACTIONAL = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*([eE][-+]?\d+)?")
_LIST_MARKS = re.compile(r"""[\s,;|\[\]{}'"]+""")
# Names that are copied from a terminal or a page may keep its colour codes, tags or emphasis.
_MARKUP = re.compile(r"\x1b\[[\d;]*m|</?[biu]>|&nbsp;|\u200b|\*\*(\w[^*\x1f]{0,200})\*\*")
_MARKUP_SIGNS = "\x1b<&\u200b*"
# A check that looks at labels one by one stops after this many.
_SAMPLE_LABELS = 1000


def doubts_about_labels(
    labels: Sequence[Hashable], sources: NDArray[Any], targets: NDArray[Any]
) -> list[str]:
    """Returns the gravest doubt that the labels raise, in a list that is empty if there is none."""
    if not isinstance(labels, tuple | list) or not len(sources):
        return []  # the other sequences hold integers only
    if set(map(type, labels)) <= {str}:
        names: Any = labels
    else:
        names = [str(label) if isinstance(label, str | float) else "" for label in labels]
    ends = [_names_in(column, names) for column in (sources, targets)]
    doubt = (
        _shared_punctuation(*ends)
        or _fractional_numbers(*ends)
        or _word_among_numbers(names)
        or _mark_as_vertex(names)
        or _list_in_a_cell(names, sources, ends[1])
        or _names_with_remarks(*ends)
        or lookalikes(names)
    )
    return [doubt] if doubt else []


def _names_in(column: NDArray[Any], names: Sequence[str]) -> list[str]:
    """Returns the distinct names in the first rows of a column of vertices."""
    return [names[v] for v in dict.fromkeys(column[:_SAMPLE_LABELS].tolist())]


def _shared_punctuation(sources: list[str], targets: list[str]) -> str | None:
    for role, names in (("source", sources), ("target", targets)):
        if len(marks := set(map(_stray_mark, names))) == 1 and (mark := marks.pop()):
            return (
                f"every {role} has a stray {mark!r}, as in {reprlib.repr(names[0])}, "
                "which is read as a part of its name"
            )
    return None


def _stray_mark(name: str) -> str:
    """Returns the separator at the end of a name, or a bracket at either end that has no mate."""
    if name.endswith((",", ":", ";")):
        return name[-1]
    for opening, closing in _BRACKETS.items():
        if name.startswith(opening) and closing not in name[1:]:
            return opening
        if opening != closing and name.endswith(closing) and opening not in name:
            return closing
    return ""


def _fractional_numbers(sources: list[str], targets: list[str]) -> str | None:
    """Version numbers make good vertices, but then the two ends of the edges share some."""
    fractional = [set(filter(_FRACTIONAL.fullmatch, names)) for names in (sources, targets)]
    if len(sources) + len(targets) <= 2 or fractional[0] & fractional[1]:
        return None
    for role, names, found in zip(
        ("source", "target"), (sources, targets), fractional, strict=True
    ):
        if 2 * len(found) >= len(names):
            return (
                f"{role}s such as {reprlib.repr(min(found))} are fractional numbers, which are "
                "more often weights, or the entries of a matrix, than vertices"
            )
    return None


def _word_among_numbers(names: Sequence[str]) -> str | None:
    if 2 * sum(map(str.isdecimal, names)) <= len(names):
        return None
    if odd := next((name for name in names if not name.isdecimal()), None):
        return f"most vertices are numbers, but {reprlib.repr(odd)} is not, so all are text"
    return None


def _mark_as_vertex(names: Sequence[str]) -> str | None:
    marks = (_MISSING_MARKS | _REMARK_MARKS).intersection(names)
    if "NA" in marks and all(len(name) <= 4 and name.isupper() for name in names):
        marks.remove("NA")  # among codes, it stands for Namibia or North America
    if not marks or len(marks) == len(names):
        return None
    meaning = "a missing value" if (mark := min(marks)) in _MISSING_MARKS else "a remark"
    return f"{mark!r} is read as a vertex, though it often stands for {meaning}"


def _list_in_a_cell(names: Sequence[str], sources: NDArray[Any], targets: list[str]) -> str | None:
    """Looks for a target such as "b, c" that is no source, and whose first part is a vertex."""
    lists = {name: _LIST_MARKS.split(name) for name in targets if _LIST_MARKS.search(name)}
    if not lists:
        return None
    vertices = {name: vertex for vertex, name in enumerate(names)}
    is_source = np.bincount(sources, minlength=len(names)) > 0
    for name, parts in lists.items():
        known = [part in vertices for part in parts if part]
        # Blanks also stand in ordinary names, so they are a sign only if every part is a vertex.
        is_list = any(known) if re.search(r"[,;|]|^\[", name) else len(known) > 1 and all(known)
        if is_list and not is_source[vertices[name]] and name[-1] not in _PUNCTUATION:
            return (
                f"the target {reprlib.repr(name)} is read as one vertex, though it looks like a "
                "list of others; give each edge a row of its own"
            )
    return None


def _names_with_remarks(sources: list[str], targets: list[str]) -> str | None:
    """Looks for ends such as "b (import)", most of which are another vertex with a word added."""
    for names, others, word in ((targets, set(sources), 0), (sources, set(targets), -1)):
        longer = [name for name in names if " " in name.strip() and name not in others]
        found = [name for name in longer if name.split()[word].rstrip(":") in others]
        if found and 2 * len(found) >= len(names) > 1:
            vertex = found[0].split()[word].rstrip(":")
            return (
                f"{reprlib.repr(found[0])} is read as one name, though it looks like the vertex "
                f"{reprlib.repr(vertex)} with something added"
            )
    return None


def lookalikes(names: Sequence[str]) -> str | None:
    """Looks for two names that differ only in case, spacing, markup or a last punctuation mark."""
    joined = _JOINT.join(names) + _JOINT
    rough = unicodedata.normalize("NFKC", joined).casefold()
    if any(mark in rough for mark in _MARKUP_SIGNS):
        rough = _MARKUP.sub(lambda found: found[1] or "", rough)
    if any(mark + _JOINT in rough for mark in _PUNCTUATION + " ") or "  " in rough:
        tidy = (" ".join(name.rstrip(_PUNCTUATION).split()) for name in rough.split(_JOINT)[:-1])
        rough = _JOINT.join(tidy) + _JOINT
    if rough == joined or len(rough_names := rough.split(_JOINT)[:-1]) != len(names):
        return None
    if len(set(rough_names)) == len(names):
        return None
    seen: dict[str, str] = {}
    for name, rough_name in zip(names, rough_names, strict=True):
        if rough_name and (other := seen.setdefault(rough_name, name)) != name:
            return f"{show_label(other)} and {show_label(name)} are different vertices"
    return None

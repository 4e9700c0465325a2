"""The comments that `write` puts at the top of a file, where its rows would lose something.

Plain cells can hold only text and integers, and only of vertices that have an edge. These comments
are a stored format:

    # cyclekit vertices 0 to 9       the labels are this range, or
    # cyclekit vertex ["a", 1]       one label a line, in order, as JSON (a list is a tuple)
    # cyclekit parallel edges        opposite edges of equal weight are not two-way arcs
"""

import dataclasses
import json
import re
import reprlib
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from .._errors import InputError
from .._vertices import Ids
from .errors import LineError
from .labels import label_from_json, label_to_json
from .reading import Options

PARALLEL_EDGES = " cyclekit parallel edges\n"
_LISTED = re.compile(r"\s*. cyclekit (?:vertex (.*)|vertices (-?\d{1,19}) to (-?\d{1,19}))\s*")


def list_vertices(labels: Sequence[Hashable], marker: str) -> Iterator[str]:
    """Yields the comment lines that declare these labels."""
    if isinstance(labels, range) and labels.step == 1 and max(-labels.start, labels.stop) < 2**63:
        yield f"{marker} cyclekit vertices {labels.start} to {labels.stop - 1}\n"
    else:
        yield from (f"{marker} cyclekit vertex {label_to_json(label)}\n" for label in labels)


def find_listed(names: Sequence[object], listed_names: Sequence[str]) -> Ids:
    """Returns the position of each name of a file among the names of its listed vertices."""
    position = {name: vertex for vertex, name in enumerate(listed_names)}
    try:
        return np.array([position[str(name)] for name in names], np.int32)
    except KeyError as error:
        raise InputError(
            f"the vertex {reprlib.repr(error.args[0])} is not in the list of vertices in the "
            "comments at the top; add it there, or remove the list"
        ) from None


class VertexList:
    """Collects what the comments at the top of a file declare, if they declare anything."""

    def __init__(self) -> None:
        self._range: range | None = None
        self._listed: dict[Hashable, None] = {}
        self._has_parallel_edges = False

    def labels(self) -> Sequence[Hashable] | None:
        return self._range if self._range is not None else tuple(self._listed) or None

    def settle(self, options: Options) -> Options:
        """Returns the options, with `two_way` set if the comments settle it."""
        if self._has_parallel_edges and options.two_way is None:
            return dataclasses.replace(options, two_way="keep")
        return options

    def scan(self, first_line: int, comments: bytes) -> None:
        self._has_parallel_edges |= PARALLEL_EDGES.rstrip().encode() in comments
        if b" cyclekit vert" not in comments:
            return
        for line, comment in enumerate(comments.splitlines(), first_line):
            try:
                if match := _LISTED.fullmatch(comment.decode(errors="surrogateescape")):
                    self._add(*match.groups())
            except (ValueError, TypeError, OverflowError, RecursionError):
                raise LineError(line, "the list of vertices is damaged") from None

    def _add(self, listed: str | None, first: str, last: str) -> None:
        if listed is None:
            self._range = range(int(first), int(last) + 1)
            len(self._range)  # This raises OverflowError beyond any real size.
            return
        label = label_from_json(json.loads(listed))
        label_to_json(label)  # This refuses what `write` cannot have written.
        if label in self._listed:
            raise ValueError(label)
        self._listed[label] = None

"""What every adapter is given, and what it gives back."""

import reprlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from types import EllipsisType
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._graph import DiGraph, Graph, TwoWay, assemble, internals
from .._numbers import EdgeError, TooWideError, as_numbers
from .text_numbers import Written, parse_numbers

# The attribute or column to read: a name, None for unit values, or ... for the usual one.
Attribute = Hashable | EllipsisType | None


class UndirectedInputError(InputError):
    """A directed graph was asked of an input that says that it is undirected."""


@dataclass
class Request:
    """The graph that a caller asks for, and what the adapter has to say about its reading.

    Attributes
    ----------
    weight, time
        The attribute or column to read. With ``...``, the usual one is read if there is one.
    needs_time
        Whether the caller cannot do without times.
    zero_is_arc
        Whether a zero in a dense matrix is an arc. It is never an undirected edge.
    source, target
        The columns of a table that hold the ends, or None for the usual ones.
    two_way
        What becomes of opposite edges, or None for the rule of the input's kind.
    spell_option
        Returns the way to pass an option such as "weight=", for advice in messages.
    guesses
        The adapter adds a sentence for each doubt. The caller must show them.
    columns
        The adapter of a table adds the name of each role's column.
    """

    directed: bool
    weight: Attribute = ...
    time: Attribute = None
    needs_time: bool = False
    zero_is_arc: bool = True
    source: Hashable | None = None
    target: Hashable | None = None
    two_way: TwoWay | None = None
    spell_option: Callable[[str], str] = str
    guesses: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)

    def named(self) -> dict[str, Any]:
        """Returns the attributes and columns that the caller chose, by role."""
        chosen = {}
        for role in ("source", "target", "weight", "time"):
            name = getattr(self, role)
            if not isinstance(name, Hashable):
                raise InputError(
                    f"{role} must name an attribute or a column, not be a {type(name).__name__}"
                )
            if name is not None and name is not ...:
                chosen[role] = name
        return chosen

    @property
    def names_ends(self) -> bool:
        return self.source is not None or self.target is not None

    def refuse_names(self, holder: str) -> None:
        """Raises `InputError` if the caller named an attribute of an input that has none."""
        for role, name in self.named().items():
            if name != role:
                raise InputError(
                    f"{holder} has no attribute {reprlib.repr(name)}; leave out {role}="
                )

    def check_direction(self, directed: bool, *, to_directed: str, to_undirected: str) -> None:
        """Raises `InputError`, with one of the two pieces of advice, if the directions differ."""
        if self.directed and not directed:
            raise UndirectedInputError(f"this solver needs a directed graph; {to_directed}")
        if directed and not self.directed:
            raise InputError(f"this solver needs an undirected graph; {to_undirected}")


@dataclass
class EdgeTable:
    """A graph's columns, not yet validated. Sources and targets are positions in `labels`.

    `form` says what the input's kind tells about opposite edges. A "graph" of a library means each
    of its edges. A "mapping" lists an undirected edge at both ends. "tuples" and a "table" may do
    either.
    """

    sources: NDArray[Any]
    targets: NDArray[Any]
    labels: Sequence[Hashable]
    weights: Any = None
    times: Any = None
    keys: Sequence[Hashable] | None = None
    form: Literal["graph", "mapping", "tuples", "table"] = "graph"

    def read_text(self) -> None:
        """Turns weights and times that are held as text into numbers."""
        self.weights, self.times = _from_text(self.weights), _from_text(self.times)

    def build(self, directed: bool) -> DiGraph | Graph:
        """Validates the columns, and returns them as a graph."""
        kind: type[Any] = DiGraph if directed else Graph
        weights, times = _fitted(self.weights), _fitted(self.times)
        # An error names a tuple by its position alone, since that is how its author finds it.
        name_edge = "edge {}".format if self.form == "tuples" else self.name_edge
        ends = self.sources, self.targets
        graph: DiGraph | Graph = assemble(kind, ends, weights, times, self.labels, name_edge)
        internals(graph).keys = self.keys
        return graph

    def name_edge(self, edge: int) -> str:
        """Returns an edge as messages name it: ``edge 3 ('a', 'b')``."""
        ends = [self.labels[int(column[edge])] for column in (self.sources, self.targets)]
        key = [] if self.keys is None else [self.keys[edge]]
        return f"edge {edge} {reprlib.repr((*ends, *key))}"


def _from_text(values: Any) -> Any:
    if isinstance(values, np.ndarray) and values.dtype.kind in "OU":
        values = values.tolist()
    return parse_numbers(values) if isinstance(values, list) else values


def _fitted(values: Any) -> Any:
    """Rounds numbers that came as text to floats, if they have too many digits to stay exact."""
    if not isinstance(values, list) or Written not in set(map(type, values)):
        return values
    try:
        return as_numbers(values)
    except TooWideError:
        return [float(value) if type(value) is Written else value for value in values]
    except EdgeError:
        return values  # building the graph raises this again, with the edge's labels

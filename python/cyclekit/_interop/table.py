"""What every adapter is given, and what it gives back."""

import inspect
import re
import reprlib
import warnings
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import Any, NamedTuple

from numpy.typing import NDArray

from .._errors import InputError
from .._graph import DiGraph, Graph, internals

# The attribute or column to read: a name, None for unit values, or ... for the usual one.
Attribute = Hashable | EllipsisType | None


class Request(NamedTuple):
    """The graph that a solver asks for."""

    directed: bool
    weight: Attribute
    time: Attribute
    zero_is_edge: bool

    def named(self) -> dict[str, Any]:
        """The attributes that the caller chose, by role."""
        roles = {"weight": self.weight, "time": self.time}
        chosen = {
            role: name for role, name in roles.items() if name is not None and name is not ...
        }
        for role, name in chosen.items():
            if not isinstance(name, Hashable):
                raise InputError(
                    f"{role} must name an attribute or a column, not be a {type(name).__name__}"
                )
        return chosen

    def refuse_names(self, holder: str) -> None:
        """For input whose only values are its weights and times."""
        for role, name in self.named().items():
            if name != role:
                raise InputError(
                    f"{holder} has no attribute {reprlib.repr(name)}; leave out {role}="
                )

    def check_direction(self, directed: bool, *, to_directed: str, to_undirected: str) -> None:
        if self.directed and not directed:
            raise InputError(f"this solver needs a directed graph; {to_directed}")
        if directed and not self.directed:
            raise InputError(f"this solver needs an undirected graph; {to_undirected}")


@dataclass
class EdgeTable:
    """A graph's columns, not yet validated. Sources and targets are positions in `labels`."""

    sources: NDArray[Any]
    targets: NDArray[Any]
    labels: Sequence[Hashable]
    weights: Any = None
    times: Any = None
    keys: Sequence[Hashable] | None = None

    def build(self, directed: bool) -> DiGraph | Graph:
        ends = self.sources, self.targets
        try:
            graph = (
                DiGraph(*ends, self.weights, self.times, labels=self.labels)
                if directed
                else Graph(*ends, self.weights, labels=self.labels)
            )
        except InputError as error:
            if not (place := re.match(r"edge (\d+)(?=:)", str(error))):
                raise
            raise InputError(self.name_edge(int(place[1])) + str(error)[place.end() :]) from None
        internals(graph).keys = self.keys
        return graph

    def name_edge(self, edge: int) -> str:
        """An edge as messages name it: ``edge 3 ('a', 'b')``."""
        ends = [self.labels[int(column[edge])] for column in (self.sources, self.targets)]
        key = [] if self.keys is None else [self.keys[edge]]
        return f"edge {edge} {reprlib.repr((*ends, *key))}"


def warn_of_guess(message: str) -> None:
    """Warns at the line outside this package that called a solver."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("cyclekit."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)

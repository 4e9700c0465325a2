"""What all results share, and the `Cycle` that all three families return."""

import dataclasses
import reprlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from ._graph import BaseGraph, internals
from ._graph_data import Edge
from ._numbers import Weight
from ._vertices import Ids

T = TypeVar("T")
R = TypeVar("R", bound="Result")

# How many items of a list a repr or a message shows.
_SHOWN_ITEMS = 8


class Lazy(Generic[T]):
    """A dataclass field that may be given as a `functools.partial`, called on first use.

    It keeps a solve from building millions of Python objects that nobody reads.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: object, owner: type | None = None) -> T:
        if result is None:
            raise AttributeError(self._name)  # tells dataclass that there is no default
        value: T = result.__dict__[self._name]
        if isinstance(value, partial):
            value = result.__dict__[self._name] = value()
        return value

    def __set__(self, result: object, value: Any) -> None:
        result.__dict__[self._name] = value


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """Compares and pickles by its fields. The field names are a stored format."""

    @classmethod
    def _of(cls: type[R], fields: dict[str, Any]) -> R:
        """Skips the frozen `__init__`, which takes as long as a whole solve of a small graph."""
        result = object.__new__(cls)
        object.__setattr__(result, "__dict__", fields)
        return result

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(
            _equal(getattr(self, field.name), getattr(other, field.name))
            for field in dataclasses.fields(self)
        )


def _equal(left: Any, right: Any) -> bool:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return np.array_equal(left, right)
    if isinstance(left, BaseGraph) and isinstance(right, BaseGraph):
        return _equal(left.__getstate__(), right.__getstate__())
    if isinstance(left, dict) and isinstance(right, dict):
        return all(_equal(left[name], right[name]) for name in left)
    if isinstance(left, tuple) and isinstance(right, tuple):
        return len(left) == len(right) and all(map(_equal, left, right))
    return bool(left == right)


def abbreviate(items: Sequence[Any]) -> str:
    """A list as text, cut short if it is long."""
    shown = ", ".join(map(reprlib.repr, items[:_SHOWN_ITEMS]))
    return f"[{shown}]" if len(items) <= _SHOWN_ITEMS else f"[{shown}, ... {len(items)} in all]"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Cycle(Result):
    """A simple cycle. Its `len` is its number of edges.

    Attributes
    ----------
    vertices
        The labels in walking order; the first is not repeated.
    edge_ids
        A NumPy array; edge i leaves vertex i.
    edges
        Label tuples, with keys for a multigraph, ready for ``G.remove_edges_from``.
    weight
        The total: an int or a Fraction for exact weights, else the float nearest to the exact sum.

    Examples
    --------
    >>> ck.negative_cycle([("a", "b", 2), ("b", "a", -3)])
    Cycle(vertices=['a', 'b'], weight=-1)
    """

    vertices: Lazy[list[Hashable]] = Lazy()
    edge_ids: Ids
    edges: Lazy[list[Edge]] = Lazy()
    weight: Weight

    def __len__(self) -> int:
        return len(self.edge_ids)

    def __repr__(self) -> str:
        return f"Cycle(vertices={abbreviate(self.vertices)}, weight={self.weight})"


def directed_cycle(graph: BaseGraph, edge_ids: Ids) -> Cycle:
    """The cycle of these arcs, which are in walking order."""
    return Cycle(
        vertices=partial(internals(graph).sources_of, edge_ids),
        edge_ids=edge_ids,
        edges=partial(internals(graph).edges_of, edge_ids),
        weight=internals(graph).weight_of(edge_ids),
    )

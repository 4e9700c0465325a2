"""What all results share, and the `Cycle` that all the families return."""

import dataclasses
import operator
import reprlib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ._graph import BaseGraph, internals
from ._graph_data import Edge
from ._numbers import Weight
from ._vertices import Ids

T = TypeVar("T")
R = TypeVar("R", bound="Result")
C_co = TypeVar("C_co", bound="Cycle", covariant=True)

# How many items of a list a repr or a message shows.
_SHOWN_ITEMS = 8


class Lazy(Generic[T]):
    """A dataclass field that may be given as a `functools.partial`, called on first use.

    It keeps a solve from building millions of Python objects that nobody reads. A field that was
    added after a release needs a `default`, which the stored results of that release then have.
    """

    def __init__(self, default: Any = dataclasses.MISSING) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: object, owner: type | None = None) -> T:
        value: T = self._default if result is None else vars(result).get(self._name, self._default)
        if value is dataclasses.MISSING:  # asked of the class, this says that there is no default
            raise AttributeError(self._name)
        if isinstance(value, partial):
            value = result.__dict__[self._name] = value()
        return value

    def __set__(self, result: object, value: Any) -> None:
        result.__dict__[self._name] = value


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """The base of all results, which compare and pickle by their fields.

    The field names are a stored format. A result's JSON form follows from the same declaration: see
    `_json/fields.py`.
    """

    @classmethod
    def _of(cls: type[R], fields: dict[str, Any]) -> R:
        """Builds a result without the frozen `__init__`, which is as slow as a small solve."""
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
    """Returns a list as text, cut short if it is long."""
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


class DescribedCycle(Cycle):
    """A `Cycle` that claims only to be in its graph, where a plain one claims to be negative.

    The class only tells `verify` and `plot` what to do. To users it is a plain `Cycle`.
    """

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cycle) or type(other) not in PLAIN_CYCLES:
            return NotImplemented
        return _equal(self.__getstate__(), other.__getstate__())


class UndirectedCycle(DescribedCycle):
    """A cycle of an undirected graph, which may pass an edge from its target to its source."""


PLAIN_CYCLES = (Cycle, DescribedCycle, UndirectedCycle)


class CycleSequence(Sequence[C_co]):
    """A result that reads as a sequence of cycles, and builds each when it is asked for."""

    _noun: ClassVar[str] = "a sequence"  # what messages call it

    def _cycle(self, k: int) -> C_co:
        """Builds cycle k, where k is in range."""
        raise NotImplementedError

    @overload
    def __getitem__(self, index: int) -> C_co: ...
    @overload
    def __getitem__(self, index: slice) -> list[C_co]: ...
    def __getitem__(self, index: int | slice) -> C_co | list[C_co]:
        if isinstance(index, slice):
            return [self._cycle(k) for k in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no cycle {index} in {self._noun} of {len(self)}")
        return self._cycle(operator.index(index) % len(self))

    def __iter__(self) -> Iterator[C_co]:
        return map(self._cycle, range(len(self)))


def directed_cycle(graph: BaseGraph, edge_ids: Ids, kind: type[Cycle] = Cycle) -> Cycle:
    """Returns the cycle of these arcs, which are in walking order."""
    return kind(
        vertices=partial(internals(graph).sources_of, edge_ids),
        edge_ids=edge_ids,
        edges=partial(internals(graph).edges_of, edge_ids),
        weight=internals(graph).weight_of(edge_ids),
    )


def undirected_cycle(graph: BaseGraph, edge_ids: Ids, signs: NDArray[np.int8]) -> Cycle:
    """Returns the cycle of these edges. A sign of -1 means that the walk passes one backward."""
    return UndirectedCycle._of(
        {
            "vertices": partial(_walked_vertices, graph, edge_ids, signs),
            "edge_ids": edge_ids,
            "edges": partial(walked_edges, graph, edge_ids, signs),
            "weight": internals(graph).weight_of(edge_ids),
        }
    )


def _walked_vertices(graph: BaseGraph, edge_ids: Ids, signs: NDArray[np.int8]) -> list[Hashable]:
    starts = np.where(signs > 0, graph.sources[edge_ids], graph.targets[edge_ids])
    return internals(graph).labels_of(starts)


def walked_edges(graph: BaseGraph, edge_ids: Ids, signs: NDArray[np.int8]) -> list[Edge]:
    """Returns label tuples, each turned to the direction of the walk."""
    pairs = zip(internals(graph).edges_of(edge_ids), signs.tolist(), strict=True)
    return [edge if sign > 0 else (edge[1], edge[0], *edge[2:]) for edge, sign in pairs]

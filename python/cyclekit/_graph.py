"""The two graph classes. Input is validated here, once, and copied into the core."""

import reprlib
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError
from ._graph_data import GraphData
from ._numbers import Numbers, as_numbers
from ._vertices import (
    Ids,
    IntegerLabels,
    as_count,
    as_labels,
    as_vertices,
    number_vertices,
)

G = TypeVar("G", bound="BaseGraph")


class BaseGraph:
    """What `DiGraph` and `Graph` share. The arrays are read-only views of the core's copy."""

    _columns: ClassVar[tuple[str, ...]]
    _data: GraphData[Any]

    def _build(
        self, sources: Any, targets: Any, weights: Any, times: Any, num_vertices: Any, labels: Any
    ) -> None:
        tails, heads = as_vertices(sources, "source"), as_vertices(targets, "target")
        names = None if labels is None else as_labels(labels)
        if num_vertices is not None:
            n = as_count(num_vertices, "num_vertices")
        elif names is not None:
            n = len(names)
        else:
            n = int(max(tails.max(initial=-1), heads.max(initial=-1))) + 1
        if names is not None and len(names) != n:
            raise InputError(f"there are {len(names)} labels for {n} vertices")
        _core.check_graph_size(n, len(tails))
        numbers = as_numbers(np.ones(len(tails), dtype=np.int64) if weights is None else weights)
        native, time_numbers = self._build_native(n, tails, heads, numbers, times)
        self._data = GraphData(
            native,
            Numbers(native.weights(), numbers.denominator),
            time_numbers,
            range(n) if names is None else names,
        )

    def _build_native(
        self, n: int, tails: Ids, heads: Ids, weights: Numbers, times: Any
    ) -> tuple[_core.Graph, Numbers | None]:
        """The core's copy of the graph, and its times."""
        return _core.Graph(n, tails, heads, weights.values), None

    @classmethod
    def from_edges(cls: type[G], edges: Iterable[Sequence[Any]]) -> G:
        """Build a graph from tuples ``(u, v[, weight[, time]])`` with any hashable labels.

        All tuples have one length; only a `DiGraph` takes times. Integer labels are numbered in
        rising order, others in order of first appearance.

        Examples
        --------
        >>> ck.DiGraph.from_edges([("a", "b", 3), ("b", "a", 1)]).labels
        ('a', 'b')
        """
        columns = _edge_columns(edges, cls._columns)
        sources, targets, labels = number_vertices(columns[0], columns[1])
        weights, times, *_ = *columns[2:], None, None
        graph = cls.__new__(cls)
        graph._build(sources, targets, weights, times, None, labels)
        return graph

    @property
    def num_vertices(self) -> int:
        """The number of vertices, isolated ones included."""
        return len(self._data.labels)

    @property
    def num_edges(self) -> int:
        """The number of edges. An edge's id is its position in the input."""
        return len(self._data.sources)

    @property
    def sources(self) -> Ids:
        """Each edge's first vertex, as a position in `labels`."""
        return self._data.sources

    @property
    def targets(self) -> Ids:
        """Each edge's second vertex, as a position in `labels`."""
        return self._data.targets

    @cached_property
    def weights(self) -> NDArray[Any]:
        """Each edge's weight: int64, float64, or Fractions. All 1 if none were given."""
        return self._data.weights.to_array()

    @cached_property
    def labels(self) -> Sequence[Hashable]:
        """Each vertex's label; ``range(num_vertices)`` if none were given."""
        labels = self._data.labels
        return tuple(labels[:]) if isinstance(labels, IntegerLabels) else labels

    def __getstate__(self) -> dict[str, Any]:
        # A stored format: builtins and arrays only, and entries are never renamed or dropped.
        labels = self._data.labels
        return {
            "sources": self._data.sources,
            "targets": self._data.targets,
            "weights": tuple(self._data.weights),
            "times": self._data.times and tuple(self._data.times),
            "labels": labels.array if isinstance(labels, IntegerLabels) else labels,
            "keys": self._data.keys,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        weights, times = (state[name] and Numbers(*state[name]) for name in ("weights", "times"))
        labels = state["labels"]
        if isinstance(labels, np.ndarray):
            labels = IntegerLabels(labels)
        self._build(state["sources"], state["targets"], weights, times, None, labels)
        self._data.keys = state["keys"]

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"a {type(self).__name__} is immutable")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        weights = self._data.weights
        kind = "float" if weights.is_float else "integer" if weights.denominator == 1 else "exact"
        return (
            f"<{type(self).__name__}: {self.num_vertices} vertices, {self.num_edges} edges, "
            f"{kind} weights{', times' if self._data.times else ''}>"
        )


class Graph(BaseGraph):
    """An immutable undirected graph, in which loops and parallel edges are ordinary edges.

    The arguments are those of `DiGraph`, without times.

    Examples
    --------
    >>> ck.Graph([0, 1, 2], [1, 2, 0], [0.5, 1.5, 2.0])
    <Graph: 3 vertices, 3 edges, float weights>
    """

    _columns = ("u", "v", "weight")

    def __init__(
        self,
        sources: Iterable[int],
        targets: Iterable[int],
        weights: Iterable[Any] | None = None,
        *,
        num_vertices: int | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        self._build(sources, targets, weights, None, num_vertices, labels)


class DiGraph(BaseGraph):
    """An immutable directed graph, in which loops and parallel arcs are ordinary arcs.

    Parameters
    ----------
    sources, targets
        Arc i leads from vertex ``sources[i]`` to ``targets[i]``; vertices count from 0.
    weights
        Integers, Fractions and Decimals stay exact, and must fit in int64 over one denominator.
        A float counts at its binary value, and must be finite. By default all are 1.
    times
        Numbers of at least 0, of the same kinds, for the ratio solvers.
    num_vertices
        By default the number of labels, or else one more than the largest vertex.
    labels
        A distinct, hashable name for each vertex. Results use them.

    Examples
    --------
    >>> ck.DiGraph([0, 1], [1, 0], [3, 1], labels=["a", "b"])
    <DiGraph: 2 vertices, 2 edges, integer weights>
    """

    _columns = ("u", "v", "weight", "time")

    def __init__(
        self,
        sources: Iterable[int],
        targets: Iterable[int],
        weights: Iterable[Any] | None = None,
        times: Iterable[Any] | None = None,
        *,
        num_vertices: int | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        self._build(sources, targets, weights, times, num_vertices, labels)

    def _build_native(
        self, n: int, tails: Ids, heads: Ids, weights: Numbers, times: Any
    ) -> tuple[_core.Digraph, Numbers | None]:
        if times is None:
            return _core.Digraph(n, tails, heads, weights.values, None), None
        numbers = as_numbers(times, "time")
        native = _core.Digraph(n, tails, heads, weights.values, numbers.values)
        return native, Numbers(native.times(), numbers.denominator)

    @classmethod
    def from_dense(cls, matrix: Any, absent: float = np.inf) -> "DiGraph":
        """Build a graph in which entry ``[i, j]`` of a square matrix is the arc from i to j.

        Entries equal to `absent`, which may be NaN, are no arc; an infinite `absent` stands for
        both signs. Arcs are numbered row by row.

        Examples
        --------
        >>> ck.DiGraph.from_dense([[0, 2], [5, 0]], absent=0).weights.tolist()
        [2, 5]
        """
        # Nested lists stay objects, so that integers beside an infinity stay exact.
        array = np.asarray(matrix, dtype=None if hasattr(matrix, "__array__") else object)
        if array.ndim != 2 or array.shape[0] != array.shape[1]:
            raise InputError(f"the matrix must be square, not of shape {array.shape}")
        if absent != absent:
            present = array == array
        elif absent in (np.inf, -np.inf):
            present = (array != np.inf) & (array != -np.inf)
        else:
            present = array != absent
        if isinstance(matrix, np.ndarray) and hasattr(matrix, "mask"):
            present &= ~np.ma.getmaskarray(matrix)
        sources, targets = np.nonzero(present)
        weights = array[sources, targets]
        for edge in np.flatnonzero(weights != weights)[:1]:
            raise InputError(f"entry [{sources[edge]}, {targets[edge]}] of the matrix is NaN")
        return cls(sources, targets, weights, num_vertices=len(array))

    @cached_property
    def times(self) -> NDArray[Any] | None:
        """Each arc's time, in the form of `weights`, or None."""
        return self._data.times.to_array() if self._data.times else None


@overload
def internals(graph: DiGraph) -> GraphData[_core.Digraph]: ...
@overload
def internals(graph: BaseGraph) -> GraphData[_core.Graph]: ...
def internals(graph: BaseGraph) -> GraphData[Any]:
    """Returns the part of a graph that the rest of the package may use and users may not."""
    return graph._data


def replaced(graph: G, **changes: Any) -> G:
    """Returns a copy of the graph in which some entries of the pickled state are changed."""
    copy = type(graph).__new__(type(graph))
    copy.__setstate__(graph.__getstate__() | changes)
    return copy


def subgraph(graph: G, edge_ids: NDArray[Any]) -> G:
    """Returns a graph with the same vertices and only these edges."""
    data = internals(graph)
    return replaced(
        graph,
        sources=data.sources[edge_ids],
        targets=data.targets[edge_ids],
        weights=tuple(data.weights.take(edge_ids)),
        times=data.times and tuple(data.times.take(edge_ids)),
        keys=data.keys and [data.keys[edge] for edge in edge_ids.tolist()],
    )


def _edge_columns(edges: Any, names: tuple[str, ...]) -> list[list[Any]]:
    """The columns of a table of edge tuples, which has from 2 to ``len(names)`` of them."""
    form = f"(u, v) or up to ({', '.join(names)})"
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"expected edges of the form {form}, not {type(edges).__name__}")
    rows = edges.tolist() if isinstance(edges, np.ndarray) else list(edges)
    if not rows:
        return [[], []]
    if not set(map(type, rows)) <= {tuple, list} or len(set(map(len, rows))) > 1:
        for edge, row in enumerate(rows):
            if isinstance(row, str | bytes) or not isinstance(row, Sequence | np.ndarray):
                raise InputError(f"edge {edge}: expected {form}, not {reprlib.repr(row)}")
            if len(row) != len(rows[0]):
                raise InputError(
                    f"edge {edge}: {reprlib.repr(row)} has {len(row)} entries, "
                    f"but edge 0 has {len(rows[0])}"
                )
    if not 2 <= len(rows[0]) <= len(names):
        raise InputError(f"edge 0: expected {form}, not {reprlib.repr(rows[0])}")
    return [[row[k] for row in rows] for k in range(len(rows[0]))]

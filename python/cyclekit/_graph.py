"""The two graph classes. Input is validated here, once, and copied into the core."""

import reprlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from types import EllipsisType
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._dense import dense_arcs
from ._edge_tuples import edge_columns
from ._errors import InputError
from ._graph_copies import merged
from ._graph_data import GraphData
from ._numbers import EdgeError, Numbers, as_numbers, frozen
from ._runtime import start_run
from ._vertices import Ids, IntegerLabels, as_count, as_labels, as_vertices, number_vertices

if TYPE_CHECKING:
    from ._interop import GraphLike

G = TypeVar("G", bound="BaseGraph")

# What becomes of two opposite arcs of equal weight in an undirected graph: one edge, or two.
TwoWay = Literal["merge", "keep"]

# The core checks arrays of these types while it copies them.
_CORE_VERTEX_TYPES = (np.dtype(np.int64), np.dtype(np.int32))
# A graph that is built in the course of a solve must not exceed that solve's threads.
_ONE_THREAD = _core.Run(1, None)


class BaseGraph:
    """What `DiGraph` and `Graph` share. The arrays are read-only views of the core's copy."""

    _directed: ClassVar[bool]
    _data: GraphData[Any]

    def _build(
        self,
        ends: tuple[Any, Any],
        weights: Any,
        times: Any,
        num_vertices: int | None,
        labels: Any,
        name_edge: Callable[[int], str] = "edge {}".format,
        run: _core.Run = _ONE_THREAD,
    ) -> None:
        tails, heads = _for_core(ends[0], "source"), _for_core(ends[1], "target")
        names = None if labels is None else as_labels(labels)
        if num_vertices is not None:
            n = as_count(num_vertices, "num_vertices")
        else:
            n = -1 if names is None else len(names)  # the core counts the vertices for -1
        if names is not None and len(names) != n:
            raise InputError(f"there are {len(names)} labels for {n} vertices")
        try:
            weights = None if weights is None else as_numbers(weights)
            times = None if times is None else as_numbers(times, "time")
            native: _core.Graph
            if self._directed:
                native = _core.Digraph(
                    n, tails, heads, weights and weights.values, times and times.values, run
                )
                times = times and Numbers(native.times(), times.denominator)
            else:
                native = _core.Graph(n, tails, heads, weights and weights.values)
        except EdgeError as error:
            raise InputError(f"{name_edge(error.edge)}: {error.problem}") from None
        names = range(native.num_vertices()) if names is None else names
        self._data = GraphData(native, names, weights.denominator if weights else 1)
        self._data.times = times

    @classmethod
    def _from_edges(cls: type[G], edges: Iterable[Sequence[Any]]) -> G:
        if (graph := from_plain_tuples(cls, edges)) is not None:
            return graph
        sources, targets, *values = edge_columns(edges, cls._directed)
        tails, heads, labels = number_vertices(sources, targets)
        weights, times, *_ = *values, None, None
        return assemble(cls, (tails, heads), weights, times, labels)

    @property
    def num_vertices(self) -> int:
        """The number of vertices, isolated ones included."""
        return len(self._data.labels)

    @property
    def num_edges(self) -> int:
        """The number of edges. Their ids count from 0, in the order of the input."""
        return len(self._data.weights.values)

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

    @cached_property
    def edge_rows(self) -> Ids:
        """Each edge's position in the input, which is its id unless two-way arcs were merged."""
        rows = self._data.rows
        return frozen(np.arange(self.num_edges, dtype=np.int32) if rows is None else rows)

    def __getstate__(self) -> dict[str, Any]:
        # This is a stored format. It holds only builtins and arrays, an entry is never renamed or
        # dropped, and an entry that is added must be optional.
        labels = self._data.labels
        return {
            "sources": self._data.sources,
            "targets": self._data.targets,
            "weights": tuple(self._data.weights),
            "times": self._data.times and tuple(self._data.times),
            "labels": labels.array if isinstance(labels, IntegerLabels) else labels,
            "keys": self._data.keys,
            "rows": self._data.rows,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        weights, times = (state[name] and Numbers(*state[name]) for name in ("weights", "times"))
        labels = state["labels"]
        if isinstance(labels, np.ndarray):
            labels = IntegerLabels(labels)
        self._build((state["sources"], state["targets"]), weights, times, None, labels)
        self._data.keys = state["keys"]
        self._data.rows = state.get("rows")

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

    Parameters
    ----------
    sources, targets, weights, num_vertices, labels
        As for `DiGraph`.

    Raises
    ------
    InputError
        As for `DiGraph`.

    Examples
    --------
    >>> ck.Graph([0, 1, 2], [1, 2, 0], [0.5, 1.5, 2.0])
    <Graph: 3 vertices, 3 edges, float weights>
    """

    _directed = False

    def __init__(
        self,
        sources: Iterable[int],
        targets: Iterable[int],
        weights: Iterable[Any] | None = None,
        *,
        num_vertices: int | None = None,
        labels: Iterable[Hashable] | None = None,
    ) -> None:
        self._build((sources, targets), weights, None, num_vertices, labels)

    @classmethod
    def from_edges(cls, edges: Iterable[Sequence[Any]], *, two_way: TwoWay = "keep") -> "Graph":
        """Build a graph from tuples ``(u, v)`` or ``(u, v, weight)`` with any hashable labels.

        Parameters
        ----------
        edges
            As for `DiGraph.from_edges`, but without times.
        two_way
            "merge" makes one edge of two opposite ones of equal weight, and `edge_rows` then says
            which tuples are left. "keep" leaves them as parallel edges.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If a tuple is not valid. The message gives its position.

        Examples
        --------
        >>> streets = [("a", "b"), ("b", "a"), ("b", "c")]
        >>> ck.Graph.from_edges(streets, two_way="merge").edge_rows.tolist()
        [0, 2]
        """
        check_two_way(two_way)
        graph = cls._from_edges(edges)
        if two_way == "keep":
            return graph
        return merged(graph, _core.twin_edges(graph._data.native, True))

    @classmethod
    def from_frame(
        cls,
        frame: "GraphLike",
        *,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | EllipsisType | None = ...,
        two_way: TwoWay | None = None,
    ) -> "Graph":
        """Build a graph from a table with one edge a row.

        Parameters
        ----------
        frame, source, target, weight
            As for `DiGraph.from_frame`.
        two_way
            As for `from_edges`. By default opposite edges are kept, with a warning if most edges
            are listed both ways.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            As for `DiGraph.from_frame`.

        Examples
        --------
        >>> lines = {"here": ["a", "b", "c"], "there": ["b", "c", "a"], "km": [2, 3, 4]}
        >>> ck.Graph.from_frame(lines, source="here", target="there", weight="km")
        <Graph: 3 vertices, 3 edges, integer weights>
        """
        return _from_frame(cls, frame, source=source, target=target, weight=weight, two_way=two_way)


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

    Raises
    ------
    InputError
        If the lengths differ, a vertex is out of range, or a weight, time or label is not valid.
        The message names the first such edge.

    Examples
    --------
    >>> ck.DiGraph([0, 1], [1, 0], [3, 1], labels=["a", "b"])
    <DiGraph: 2 vertices, 2 edges, integer weights>
    """

    _directed = True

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
        with start_run(None, False, "building") as run:
            self._build((sources, targets), weights, times, num_vertices, labels, run=run)

    @classmethod
    def from_edges(cls, edges: Iterable[Sequence[Any]]) -> "DiGraph":
        """Build a graph from tuples ``(u, v[, weight[, time]])`` with any hashable labels.

        Parameters
        ----------
        edges
            Tuples of one length, or the rows of an array. Integer labels are numbered in rising
            order, and others in order of first appearance.

        Returns
        -------
        DiGraph

        Raises
        ------
        InputError
            If a tuple is not valid. The message gives its position.

        Examples
        --------
        >>> ck.DiGraph.from_edges([("a", "b", 3), ("b", "a", 1)]).labels
        ('a', 'b')
        """
        return cls._from_edges(edges)

    @classmethod
    def from_frame(
        cls,
        frame: "GraphLike",
        *,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | EllipsisType | None = ...,
        time: Hashable | EllipsisType | None = ...,
    ) -> "DiGraph":
        """Build a graph from a table with one arc a row.

        Parameters
        ----------
        frame
            A frame of pandas or polars, an Arrow table, a dict of columns or a list of dicts. If no
            end is named, a frame whose rows and columns have the same labels is read as a matrix.
        source, target
            The columns, or levels of the index, that hold the ends. By default they are recognised
            by their names.
        weight, time
            The columns that hold these numbers, or None for none. By default they are recognised by
            their names, and a guess comes with a `UserWarning`.

        Returns
        -------
        DiGraph
            Its edge ids count the rows from 0.

        Raises
        ------
        InputError
            If a named column does not exist, the ends cannot be told, or a cell is empty or not
            valid.

        Examples
        --------
        >>> import pandas as pd
        >>> games = pd.DataFrame({"loser": ["b", "c"], "winner": ["a", "b"]})
        >>> ck.DiGraph.from_frame(games, source="winner", target="loser").labels
        ('a', 'b', 'c')
        """
        return _from_frame(cls, frame, source=source, target=target, weight=weight, time=time)

    @classmethod
    def from_dense(cls, matrix: ArrayLike, absent: float = np.inf) -> "DiGraph":
        """Build a graph in which entry ``[i, j]`` of a square matrix is the arc from i to j.

        Parameters
        ----------
        matrix
            An array or nested lists. Masked entries are no arcs.
        absent
            The entry that stands for no arc. It may be NaN, and an infinity stands for both signs.

        Returns
        -------
        DiGraph
            Its arcs are numbered row by row.

        Raises
        ------
        InputError
            If the matrix is not square, or another entry is not a finite real number.

        Examples
        --------
        >>> ck.DiGraph.from_dense([[0, 2], [5, 0]], absent=0).weights.tolist()
        [2, 5]
        """
        arcs = dense_arcs(matrix, absent)
        return cls(arcs.sources, arcs.targets, arcs.weights, num_vertices=arcs.num_vertices)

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


def assemble(
    kind: type[G],
    ends: tuple[Any, Any],
    weights: Any,
    times: Any,
    labels: Sequence[Hashable],
    name_edge: Callable[[int], str] = "edge {}".format,
) -> G:
    """Builds a graph of either class. `name_edge` says what an error calls a bad edge."""
    graph = kind.__new__(kind)
    graph._build(ends, weights, times, None, labels, name_edge)
    return graph


def from_plain_tuples(kind: type[G], edges: object) -> G | None:
    """Builds a graph in one call of the core, or returns None if the edges need more care.

    The core takes a list of tuples whose labels are all strings or all integers, and whose numbers
    are Python's own ints and floats.
    """
    read = _core.read_edge_tuples(edges, kind._directed)
    if read is None:
        return None
    labels = read["labels"]
    data = GraphData(read["graph"], IntegerLabels(labels) if type(labels) is np.ndarray else labels)
    if read["has_times"]:
        data.times = Numbers(data.native.times())
    return with_internals(kind, data)


def with_internals(kind: type[G], data: GraphData[Any]) -> G:
    """Returns a graph of this class around contents that the core has validated."""
    graph = object.__new__(kind)
    graph.__dict__["_data"] = data
    return graph


def check_two_way(two_way: object) -> None:
    """Raises `InputError` unless the option is one of `TwoWay`."""
    if not isinstance(two_way, str) or two_way not in ("merge", "keep"):
        raise InputError(f"two_way must be 'merge' or 'keep', not {reprlib.repr(two_way)}")


def _from_frame(kind: type[G], frame: Any, **choices: Any) -> G:
    graph: G = _table_readers[0](frame, kind._directed, **choices)
    return graph


# The adapters build on this module, so it cannot import them. They put their reader of tables here.
_table_readers: list[Callable[..., Any]] = []


def reads_tables(reader: Callable[..., Any]) -> Callable[..., Any]:
    """Makes this the function that does the work of `from_frame`."""
    _table_readers.append(reader)
    return reader


def _for_core(vertices: Any, what: str) -> NDArray[Any]:
    if type(vertices) is np.ndarray and vertices.ndim == 1 and vertices.dtype in _CORE_VERTEX_TYPES:
        return vertices
    return as_vertices(vertices, what)

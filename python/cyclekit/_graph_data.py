"""The internal interface of a graph: what solvers, checkers and writers may use of it."""

import reprlib
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError
from ._numbers import Numbers, Weight
from ._vertices import Ids, IntegerLabels, pick_labels

Native_co = TypeVar("Native_co", bound=_core.Graph, covariant=True)
Edge = tuple[Hashable, ...]


class GraphData(Generic[Native_co]):
    """The contents of a `Graph` or `DiGraph`, which `internals` returns.

    Attributes
    ----------
    native
        The core's copy of the graph, which the kernels take.
    sources, targets
        The ends of each edge, as read-only views of that copy.
    weights, times
        The numbers as they are stored. `times` is None if the graph has none.
    labels
        Each vertex's label, in a form that may not have been turned into Python objects yet.
    keys
        Each edge's key if the graph came from a multigraph, and otherwise None.
    rows
        Each edge's position in the input if two-way arcs were merged, and otherwise None.
    """

    keys: Sequence[Hashable] | None = None
    rows: Ids | None = None

    def __init__(
        self, native: Native_co, weights: Numbers, times: Numbers | None, labels: Sequence[Hashable]
    ) -> None:
        self.native = native
        self.weights = weights
        self.times = times
        self.labels = labels

    # The solvers never read these two, so a small solve is spared the making of the arrays.
    @cached_property
    def sources(self) -> Ids:
        return self.native.sources()

    @cached_property
    def targets(self) -> Ids:
        return self.native.targets()

    def labels_of(self, vertices: NDArray[Any]) -> list[Hashable]:
        """Returns the labels of these vertices."""
        return pick_labels(self.labels, vertices)

    def sources_of(self, edge_ids: NDArray[Any]) -> list[Hashable]:
        """Returns the label of each of these edges' first vertex."""
        return pick_labels(self.labels, self.native.sources().take(edge_ids))

    @cached_property
    def _searchable_labels(self) -> Sequence[Hashable]:
        return self.labels[:] if isinstance(self.labels, IntegerLabels) else self.labels

    def vertex_of(self, label: Hashable) -> int:
        """Returns the vertex that has this label, or raises `InputError`."""
        wanted = label.item() if isinstance(label, np.integer) else label
        try:
            return self._searchable_labels.index(wanted)
        except ValueError:
            raise InputError(f"{reprlib.repr(label)} is not a vertex of the graph") from None

    def edges_of(self, edge_ids: NDArray[Any]) -> list[Edge]:
        """Returns label tuples in the input's direction, with keys for a multigraph."""
        columns = [self.labels_of(ends[edge_ids]) for ends in (self.sources, self.targets)]
        if self.keys is not None:
            columns.append([self.keys[edge] for edge in edge_ids.tolist()])
        return list(zip(*columns, strict=True))

    def name_edge(self, edge: int) -> str:
        """Returns an edge as messages name it: ``edge 3 ('a', 'b')``."""
        return f"edge {edge} {reprlib.repr(self.edges_of(np.array([edge]))[0])}"

    def weight_of(self, edge_ids: Ids) -> Weight:
        """Returns the total weight of these edges, summed exactly."""
        return self.weights.as_weight(**self.native.total_weight(edge_ids))

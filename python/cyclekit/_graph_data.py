"""The internal interface of a graph: what solvers, checkers and writers may use of it."""

import reprlib
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError
from ._numbers import Numbers, Weight
from ._vertices import Ids, IntegerLabels, are_numbers, pick_labels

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

    times: Numbers | None = None
    keys: Sequence[Hashable] | None = None
    rows: Ids | None = None

    def __init__(self, native: Native_co, labels: Sequence[Hashable], denominator: int = 1) -> None:
        self.native = native
        self.sources: Ids = native.sources()
        self.targets: Ids = native.targets()
        # Calling the class would take three times as long, which shows in a small solve.
        self.weights = tuple.__new__(Numbers, (native.weights(), denominator))
        self.labels = labels

    def labels_of(self, vertices: NDArray[Any]) -> list[Hashable]:
        """Returns the labels of these vertices."""
        return pick_labels(self.labels, vertices)

    def sources_of(self, edge_ids: NDArray[Any]) -> list[Hashable]:
        """Returns the label of each of these edges' first vertex."""
        return pick_labels(self.labels, self.sources[edge_ids])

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
        tails = pick_labels(self.labels, self.sources[edge_ids])
        heads = pick_labels(self.labels, self.targets[edge_ids])
        if self.keys is None:
            return list(zip(tails, heads, strict=True))
        return list(zip(tails, heads, map(self.keys.__getitem__, edge_ids.tolist()), strict=True))

    def name_edge(self, edge: int) -> str:
        """Returns an edge as messages name it: ``edge 3 ('a', 'b')``."""
        return f"edge {edge} {reprlib.repr(self.edges_of(np.array([edge]))[0])}"

    def weight_of(self, edge_ids: Ids) -> Weight:
        """Returns the total weight of these edges, summed exactly."""
        return self.weights.as_weight(**self.native.total_weight(edge_ids))

    def walks_of(
        self, offsets: NDArray[np.int64], edge_ids: Ids, signs: NDArray[np.int8]
    ) -> tuple[list[list[Hashable]], list[Weight]]:
        """Returns the labels along each of some closed walks, and each walk's total weight.

        Walk k has the edges from ``offsets[k]`` up to ``offsets[k + 1]``, and passes those of sign
        -1 backward. This is several times as fast as asking for the walks one by one.
        """
        walks = self.native.walks(offsets, edge_ids, signs)
        labels: list[Any] = walks["vertices"]
        if not are_numbers(self.labels):
            ends = np.fromiter(chain.from_iterable(labels), np.int32)
            names = iter(pick_labels(self.labels, ends))
            labels = [list(islice(names, len(walk))) for walk in labels]
        totals: list[Any] = walks["integers"]
        if self.weights.denominator != 1 or self.weights.is_float:
            totals = [self.weights.as_weight(total, walks["exponent"]) for total in totals]
        return labels, totals

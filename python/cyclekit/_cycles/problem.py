"""A question about the best cycles as the solvers take it, and the flat form of an answer."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._graph import DiGraph, Graph, internals
from .._results import abbreviate
from .._vertices import Ids

if TYPE_CHECKING:
    from .._core.cycles import _Question

By = Literal["weight", "product"]


@dataclass(frozen=True)
class Walks:
    """Cycles in flat arrays, as `BestCycles` holds them."""

    offsets: NDArray[np.int64]
    edge_ids: Ids
    signs: NDArray[np.int8]

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    def take(self, chosen: NDArray[np.integer[Any]] | list[int]) -> "Walks":
        """Returns the chosen cycles, in the order given."""
        lengths = self.lengths[chosen]
        offsets = np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths)])
        places = np.repeat(self.offsets[chosen] - offsets[:-1], lengths) + np.arange(offsets[-1])
        return Walks(offsets, self.edge_ids[places], self.signs[places])


@dataclass(frozen=True)
class Problem:
    """The checked arguments of `best_cycles`.

    `through` is a vertex's number. `wide` holds the weights if they are too wide for the graph, as
    in `as_wide_digraph`.
    """

    graph: DiGraph | Graph
    wide: NDArray[np.object_] | None
    k: int | None
    max_length: int | None
    through: int | None
    by: By
    maximize: bool

    @property
    def longest(self) -> int:
        """The most edges that a cycle can have, and at least 1."""
        n = max(self.graph.num_vertices, 1)
        return min(self.max_length or n, n)

    def question(self, max_listed: int | None = None) -> "_Question":
        """Returns the question as the core takes it."""
        return {
            "directed": isinstance(self.graph, DiGraph),
            "k": self.k,
            "max_length": self.max_length and self.longest,
            "through": self.through,
            "max_listed": max_listed,
        }

    def improving_edges(self) -> NDArray[np.bool_]:
        """Returns for each edge whether it makes a walk better, as a negative one does a sum."""
        weights = internals(self.graph).weights
        values: NDArray[Any]
        if self.by == "weight":
            values, neutral = weights.signs(), 0
        elif self.wide is None:
            values, neutral = weights.values, weights.denominator
        else:
            values, neutral = self.wide, 1
        return values > neutral if self.maximize else values < neutral

    def needs_length(self, cycle: Ids, signs: NDArray[np.int8] | int = 1) -> InputError:
        """Returns the error for a cycle that improves on repetition."""
        starts = np.where(signs > 0, self.graph.sources[cycle], self.graph.targets[cycle])
        fault = {
            "weight": ("negative weight", "positive weight"),
            "product": ("a product below 1", "a product above 1"),
        }[self.by][self.maximize]
        return InputError(
            f"the cycle through {abbreviate(internals(self.graph).labels_of(starts))} has {fault}, "
            f"so the best simple cycles are NP-hard to find; {LENGTH_ADVICE}"
        )


LENGTH_ADVICE = "limit their edges with max_length= in best_cycles, or --max-length"

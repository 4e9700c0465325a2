"""The results of `shortest_cycle` and `best_cycles`."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .._graph import DiGraph, Graph, internals
from .._mean.geometric import exact_product, show_product
from .._results import Cycle, CycleSequence, Lazy, Result, abbreviate, undirected_cycle
from .._text import counted
from .._vertices import Ids
from .problem import By


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ShortestCycle(Cycle):
    """A `Cycle` of least total weight.

    Attributes
    ----------
    through
        The vertex that it had to pass, and at which it starts; or None.

    Examples
    --------
    >>> ck.shortest_cycle([("a", "b", 2), ("b", "a", 1), ("a", "a", 4)])
    Cycle(vertices=['a', 'b'], weight=3)
    """

    through: Hashable | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SimpleCycle(Cycle):
    """One `Cycle` of a `BestCycles`. By itself it makes no claim to be good.

    Attributes
    ----------
    product
        With ``by="product"``, the exact product of its weights as a Fraction, and otherwise None.
        A float counts at its binary value.

    Examples
    --------
    >>> ck.best_cycles([("a", "b", 2), ("b", "a", 4)], by="product")[0]
    Cycle(vertices=['a', 'b'], product=8)
    """

    product: Lazy[Fraction | None] = Lazy(None)

    def __repr__(self) -> str:
        if self.product is None:
            return super().__repr__()
        return f"Cycle(vertices={abbreviate(self.vertices)}, product={show_product(self.product)})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BestCycles(Result, CycleSequence[SimpleCycle]):
    """A sequence of simple cycles, the best first. Each is built when it is asked for.

    A cycle starts at `through`, or else at its vertex that comes first in the graph. An undirected
    one leaves that vertex by the lower of its two edge ids, and its `edges` follow the walk.

    Attributes
    ----------
    k, max_length, through, by, maximize
        The question, as it was passed to `best_cycles`.
    offsets, edge_ids, signs
        All cycles as NumPy arrays. Cycle i has the edges ``edge_ids[offsets[i]:offsets[i + 1]]``,
        in walking order. The sign of each is 1 if the walk leads from its source to its target,
        and -1 otherwise.
    graph
        The `DiGraph` or `Graph` that the edge ids refer to. It has unit weights if the rates were
        exact numbers with more digits than a graph can hold.

    Examples
    --------
    >>> best = ck.best_cycles([(0, 1, 1), (1, 0, 2), (1, 1, 5)], 2)
    >>> best
    <BestCycles: 2 cycles of least weight>
    >>> best.offsets.tolist(), best.edge_ids.tolist()
    ([0, 2, 3], [0, 1, 2])
    """

    k: int | None
    max_length: int | None
    through: Hashable | None
    by: By
    maximize: bool
    offsets: NDArray[np.int64]
    edge_ids: Ids
    signs: NDArray[np.int8]
    graph: DiGraph | Graph
    # Each edge's rate as a Fraction, if the graph could not hold them.
    _wide: NDArray[np.object_] | None = None

    _noun = "a list"

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def _cycle(self, k: int) -> SimpleCycle:
        part = slice(self.offsets[k], self.offsets[k + 1])
        edge_ids = self.edge_ids[part]
        fields = vars(undirected_cycle(self.graph, edge_ids, self.signs[part]))
        fields["product"] = partial(self._product, edge_ids) if self.by == "product" else None
        if self._wide is not None:
            fields["weight"] = self._wide[edge_ids].sum()
        return SimpleCycle._of(fields)

    def _product(self, edge_ids: Ids) -> Fraction:
        if self._wide is not None:
            return exact_product(self._wide[edge_ids])
        return exact_product(internals(self.graph).weights.take(edge_ids).to_array())

    def __repr__(self) -> str:
        return f"<BestCycles: {describe_cycles(self, len(self))}>"


@dataclass(frozen=True, kw_only=True)
class ListedCycles:
    """The best cycles as a result file states them, with nothing taken from the graph."""

    k: int | None
    max_length: int | None
    through: Hashable | None
    by: By
    maximize: bool
    cycles: list[SimpleCycle]


def describe_cycles(question: BestCycles | ListedCycles, count: int) -> str:
    """Returns a number of cycles with their question, as in "3 cycles of least weight"."""
    text = f"{counted(count, 'cycle')} of {'greatest' if question.maximize else 'least'} "
    text += question.by
    if question.through is not None:
        text += f", through {abbreviate([question.through])[1:-1]}"
    if question.max_length is not None:
        text += f", of at most {counted(question.max_length, 'edge')}"
    return text

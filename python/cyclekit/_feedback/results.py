"""What the acyclic subgraph solvers return."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._graph_data import Edge
from .._numbers import Weight
from .._results import Lazy, Result
from .._vertices import Ids

# None, one number for all vertices, or an array with one for each.
Budget = Weight | NDArray[Any] | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FeedbackArcSet(Result):
    """Arcs whose removal leaves no cycle. Its `len` is their number.

    Attributes
    ----------
    edge_ids
        A NumPy array, in rising order.
    edges
        Label tuples, with keys for a multigraph, ready for ``G.remove_edges_from``.
    weight
        The total: an int or a Fraction for exact weights, else the float nearest to the exact sum.
    max_cut
        The largest weight cut from the arcs into one vertex, in the same form.
    order
        All vertex labels, so that every kept arc points forward.
    objective
        What the call minimised: "weight" or "max_cut".
    lower
        No solution has a smaller objective. A float is rounded down.
    optimal
        True only where it is proven that no solution is better.
    minimal
        True only where it is proven that no cut arc can be put back without closing a cycle.
    witness
        For "max_cut", the labels of a set that proves `lower`: whichever of its vertices comes
        first loses at least that much, or breaks a constraint. Otherwise None.
    protected, budget
        The constraints of the call: an array of edge ids; None, a number or an array by vertex.
    method
        What ran.

    Examples
    --------
    >>> ck.feedback_arc_set([("a", "b", 3), ("b", "a", 1)])
    FeedbackArcSet(1 arc, weight=1, max_cut=1, lower=1, optimal=True)
    """

    edge_ids: Ids
    edges: Lazy[list[Edge]] = Lazy()
    weight: Weight
    max_cut: Weight
    order: Lazy[list[Hashable]] = Lazy()
    objective: Literal["weight", "max_cut"]
    lower: Weight
    optimal: bool
    minimal: bool
    witness: Lazy[list[Hashable] | None] = Lazy()
    protected: Ids
    budget: Budget
    method: str

    def __len__(self) -> int:
        return len(self.edge_ids)

    def __repr__(self) -> str:
        return (
            f"FeedbackArcSet({_count_arcs(self.edge_ids)}, weight={self.weight}, "
            f"max_cut={self.max_cut}, lower={self.lower}, optimal={self.optimal})"
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SpectralCut(Result):
    """Arcs whose removal leaves the least spectral radius.

    Attributes
    ----------
    radius
        Of the weighted adjacency matrix of what is left. It is 0 just when no cycle of positive
        weights is left.
    potentials
        By vertex, the natural logarithm of its entry in the leading eigenvector of its strong
        component, in the matrix whose rows hold entering arcs. They let `verify` check `radius`.
    edge_ids, edges, weight, max_cut, protected, budget
        As in `FeedbackArcSet`.

    Examples
    --------
    >>> ck.min_spectral_radius([("a", "b", 4), ("b", "a", 9)], budget=1)
    SpectralCut(0 arcs, radius=6.0)
    """

    radius: float
    potentials: NDArray[np.float64]
    edge_ids: Ids
    edges: Lazy[list[Edge]] = Lazy()
    weight: Weight
    max_cut: Weight
    protected: Ids
    budget: Budget

    def __repr__(self) -> str:
        return f"SpectralCut({_count_arcs(self.edge_ids)}, radius={self.radius})"


def _count_arcs(edge_ids: Ids) -> str:
    return "1 arc" if len(edge_ids) == 1 else f"{len(edge_ids)} arcs"

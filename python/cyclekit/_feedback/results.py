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
# "certified" if `verify` can prove all of a lower bound, and "branching" if part rests on HiGHS.
BoundKind = Literal["certified", "branching"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BoundCertificate(Result):
    """The proof of a lower bound on the weight of a feedback arc set, which `verify` checks.

    Vertices are positions in ``graph.labels``. A list of lists is stored end to end, with the
    offsets at which each starts and the last one ends.

    Attributes
    ----------
    contraction_offsets, contracted
        Two lists for each round of reductions: the vertices that were contracted along their
        entering arc, and those that were contracted along their leaving arc.
    enumerated
        One vertex of each component that is small enough to try every order.
    cycle_offsets, cycle_vertices, shares
        Cycles of the reduced graph, and the share of the arcs' weights that each takes.
    packing_offsets, shifts, fraction_bits
        Which cycles make up the packing of each component, and the unit of its shares.
    uses_budgets
        Whether the steps above take the budgets into account.
    witness
        Vertices that prove a bound of their own, as the `witness` of a min-max result does.
    """

    contraction_offsets: NDArray[np.int64]
    contracted: Ids
    enumerated: Ids
    cycle_offsets: NDArray[np.int64]
    cycle_vertices: Ids
    shares: NDArray[np.int64]
    packing_offsets: NDArray[np.int64]
    shifts: NDArray[np.int64]
    fraction_bits: NDArray[np.int64]
    uses_budgets: bool
    witness: Ids

    def __repr__(self) -> str:
        return (
            f"BoundCertificate(contracted={len(self.contracted)}, "
            f"enumerated={len(self.enumerated)}, cycles={len(self.shares)})"
        )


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
    certified_lower
        The part of `lower` that `verify` proves.
    bound_kind
        "certified" if that is all of it, and "branching" if the rest comes from HiGHS's branch and
        bound. It is None in a result that version 0.1 stored, whose `certified_lower` is 0.
    certificate
        For "weight", the proof of `certified_lower`. Otherwise None.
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
        The method that found the cut.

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
    certified_lower: Weight = 0
    bound_kind: BoundKind | None = None
    certificate: Lazy[BoundCertificate | None] = Lazy(None)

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

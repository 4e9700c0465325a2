"""What `feedback_vertex_set` returns."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._numbers import Weight
from ..._results import Lazy, Result, abbreviate
from ..._vertices import Ids
from ..results import BoundKind


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class VertexCertificate(Result):
    """The proof of a lower bound on the cost of a feedback vertex set, which `verify` checks.

    Vertices are positions in ``graph.labels``.

    Attributes
    ----------
    steps
        The reductions, as three numbers each: a rule and two vertices.
    enumerated
        One vertex of each component that is small enough to try every set.
    row_offsets, row_vertices
        Cycles and cliques of the reduced graph, end to end, and the offsets at which each starts
        and the last one ends.
    demands, shares
        How many vertices of each row every solution cuts, and the share of their costs it takes.
    packing_offsets, shifts, fraction_bits
        Which rows make up the packing of each component, and the unit of its shares.
    """

    steps: Ids
    enumerated: Ids
    row_offsets: NDArray[np.int64]
    row_vertices: Ids
    demands: NDArray[np.int64]
    shares: NDArray[np.int64]
    packing_offsets: NDArray[np.int64]
    shifts: NDArray[np.int64]
    fraction_bits: NDArray[np.int64]

    def __repr__(self) -> str:
        return (
            f"VertexCertificate(steps={len(self.steps) // 3}, "
            f"enumerated={len(self.enumerated)}, rows={len(self.shares)})"
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FeedbackVertexSet(Result):
    """Vertices whose removal leaves no cycle. Its `len` is their number.

    Attributes
    ----------
    vertices
        Their labels, in the input's order, ready for ``G.remove_nodes_from``.
    weight
        Their total cost: an int or a Fraction for exact costs, else the float nearest to the sum.
    lower
        No solution costs less. A float is rounded down.
    certified_lower
        The part of `lower` that `verify` proves.
    bound_kind
        "certified" if that is all of it, and "branching" if the rest comes from HiGHS's branch and
        bound.
    optimal
        True only where it is proven that no solution is cheaper.
    minimal
        Whether no vertex can be put back without closing a cycle. It is False only if a time limit
        left no time to see to that.
    order
        The labels of the kept vertices, so that every arc among them points forward. They follow
        the input's order as far as those arcs allow. It is None for an undirected graph.
    costs, protected
        What the call was given: None or a list with each vertex's cost, and a list of labels.
    method
        The method that was asked for.
    certificate
        The proof of `certified_lower`.

    Examples
    --------
    >>> ck.feedback_vertex_set([("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")])
    FeedbackVertexSet(vertices=['b'], weight=1, lower=1, optimal=True)
    """

    vertices: Lazy[list[Hashable]] = Lazy()
    weight: Weight
    lower: Weight
    certified_lower: Weight
    bound_kind: BoundKind
    optimal: bool
    minimal: bool
    order: Lazy[list[Hashable] | None] = Lazy()
    costs: Lazy[list[Weight] | None] = Lazy()
    protected: Lazy[list[Hashable]] = Lazy()
    method: str
    certificate: VertexCertificate

    def __len__(self) -> int:
        return len(self.vertices)

    def __repr__(self) -> str:
        return (
            f"FeedbackVertexSet(vertices={abbreviate(self.vertices)}, weight={self.weight}, "
            f"lower={self.lower}, optimal={self.optimal})"
        )

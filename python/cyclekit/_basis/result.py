"""A cycle basis: flat arrays that read as a sequence of cycles."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._graph import Graph, internals
from .._numbers import Weight
from .._results import Cycle, CycleSequence, Result, UndirectedCycle, undirected_cycle, walked_edges
from .._vertices import Ids

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Iterating builds this many cycles at a time.
CYCLES_PER_BATCH = 256


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CycleBasis(Result, CycleSequence[Cycle]):
    """A sequence of simple cycles, lightest first. Each `Cycle` is built when it is asked for.

    A cycle starts along its edge of lowest id, in that edge's direction. Its `edges` follow the
    walk, so some are the input's reversed.

    Attributes
    ----------
    weight
        The total of all cycles: an int or a Fraction for exact weights, else the float nearest to
        the exact sum.
    method
        The method that ran. For "auto" that is "local" (local searches), "isometric", or
        "local+isometric" if it chose differently for different blocks.
    offsets, edge_ids, signs
        All cycles as NumPy arrays. Cycle k has the edges ``edge_ids[offsets[k]:offsets[k + 1]]``,
        in walking order. The sign of each is 1 if the walk leads from its source to its target,
        and -1 otherwise.
    graph
        The `Graph` that the edge ids refer to.

    Examples
    --------
    >>> basis = ck.min_cycle_basis([(0, 1), (1, 2), (0, 2), (2, 2)])
    >>> basis
    <CycleBasis: 2 cycles, weight 4>
    >>> basis[1].edges
    [(0, 1), (1, 2), (2, 0)]
    """

    weight: Weight
    method: str
    offsets: NDArray[np.int64]
    edge_ids: Ids
    signs: NDArray[np.int8]
    graph: Graph

    _noun = "a basis"

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def cycles(self) -> list[Cycle]:
        """All cycles as a new list."""
        return list(self)

    def matrix(self) -> "csr_array":
        """The signed cycle-by-edge matrix, as a SciPy sparse array of integers.

        Entry ``[k, e]`` is 1 if cycle k passes edge e from its source to its target, -1 if it
        passes the other way, and else 0. So with `drop` the voltage from each edge's source to its
        target, Kirchhoff's voltage law is ``basis.matrix() @ drop == 0``.

        Returns
        -------
        scipy.sparse.csr_array
            A new array with a row for each cycle and a column for each edge.

        Examples
        --------
        >>> ck.min_cycle_basis([(0, 1), (1, 2), (0, 2), (2, 3)]).matrix().toarray()
        array([[ 1,  1, -1,  0]])
        """
        from scipy.sparse import csr_array

        # SciPy sorts in place, and some of its solvers take 32-bit indices only.
        index = np.int32 if len(self.edge_ids) < 2**31 else np.int64
        parts = self.signs.astype(np.int64), self.edge_ids.astype(index), self.offsets.astype(index)
        matrix = csr_array(parts, shape=(len(self), self.graph.num_edges))
        matrix.sort_indices()
        return matrix

    def _cycle(self, k: int) -> Cycle:
        part = slice(self.offsets[k], self.offsets[k + 1])
        return undirected_cycle(self.graph, self.edge_ids[part], self.signs[part])

    def __iter__(self) -> Iterator[Cycle]:
        return iterate_cycles(self.graph, self.offsets, self.edge_ids, self.signs)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CycleBasis):
            return NotImplemented
        return (
            (self.weight, self.method) == (other.weight, other.method)
            and len(self) == len(other)
            and all(map(operator.eq, self, other))
        )

    def __repr__(self) -> str:
        return f"<CycleBasis: {len(self)} cycle{'s' * (len(self) != 1)}, weight {self.weight}>"


def iterate_cycles(
    graph: Graph, offsets: NDArray[np.int64], edge_ids: Ids, signs: NDArray[np.int8]
) -> Iterator[Cycle]:
    """Builds the cycles that these flat arrays hold, a batch at a time."""
    if len(offsets) == 1:
        return iter(())
    if len(offsets) <= CYCLES_PER_BATCH:
        return iter(_cycles(graph, offsets, edge_ids, signs))

    def batch(first: int) -> list[Cycle]:
        cuts = offsets[first : first + CYCLES_PER_BATCH + 1]
        part = slice(cuts[0], cuts[-1])
        return _cycles(graph, cuts - cuts[0], edge_ids[part], signs[part])

    return chain.from_iterable(map(batch, range(0, len(offsets) - 1, CYCLES_PER_BATCH)))


def _cycles(
    graph: Graph, offsets: NDArray[np.int64], edge_ids: Ids, signs: NDArray[np.int8]
) -> list[Cycle]:
    """Builds several cycles at once, which is several times as fast as building each alone."""
    labels, weights = internals(graph).walks_of(offsets, edge_ids, signs)
    cycles: list[Cycle] = []
    stop = 0
    for vertices, weight in zip(labels, weights, strict=True):
        start, stop = stop, stop + len(vertices)
        ids = edge_ids[start:stop]
        edges = partial(walked_edges, graph, ids, signs[start:stop])
        fields = {"vertices": vertices, "edge_ids": ids, "edges": edges, "weight": weight}
        cycles.append(UndirectedCycle._of(fields))
    return cycles


@dataclass(frozen=True, kw_only=True)
class ListedBasis:
    """A basis as a result file states it: cycle by cycle, with nothing taken from the graph."""

    weight: Weight
    method: str
    cycles: list[Cycle]


def listed(basis: CycleBasis) -> ListedBasis:
    """Returns the basis with its cycles written out."""
    # All labels are looked up at once, which is several times faster than cycle by cycle.
    edges = walked_edges(basis.graph, basis.edge_ids, basis.signs)
    cycles = [
        Cycle._of(
            {
                "vertices": [edge[0] for edge in edges[start:stop]],
                "edge_ids": basis.edge_ids[start:stop],
                "edges": edges[start:stop],
                "weight": internals(basis.graph).weight_of(basis.edge_ids[start:stop]),
            }
        )
        for start, stop in pairwise(basis.offsets.tolist())
    ]
    return ListedBasis(weight=basis.weight, method=basis.method, cycles=cycles)

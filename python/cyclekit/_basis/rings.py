"""The relevant cycles of a graph: flat arrays that read as families and as cycles."""

import math
import operator
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, compress
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from .._core import rings as _native
from .._errors import InputError, TooLargeError
from .._graph import Graph, internals
from .._numbers import Weight
from .._results import Cycle, Lazy, Result, abbreviate, undirected_cycle
from .._runtime import start_run
from .._vertices import Ids
from .result import CYCLES_PER_BATCH, iterate_cycles

if TYPE_CHECKING:
    from .._core.rings import Families, ListCycles

# `list` and `len` refuse more cycles than this, unless each is a family of its own.
MAX_LISTED = 1_000_000
# The values of `Role` in relevant/families.hpp.
SPARE, IN_BASIS, ESSENTIAL = range(3)
# A longer count is shown only roughly.
_SHOWN_DIGITS = 30


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RingFamily(Result):
    """A unique ring family. Iterating over it gives its cycles, each built when it is reached.

    Its cycles weigh the same and differ only by sums of lighter cycles, and any two are joined by a
    chain of its cycles in which neighbours share an edge.

    Attributes
    ----------
    weight
        The weight of each of its cycles.
    count
        The number of its cycles, exactly.
    essential
        Whether it is a single cycle that every minimum basis has.
    vertices
        The labels of the vertices on any of its cycles, in the graph's order.
    edge_ids
        A NumPy array of the edges on any of its cycles, in rising order.
    cycle
        The first of its cycles.

    Examples
    --------
    >>> edges = [("a", "b"), ("a", "b"), ("b", "c"), ("c", "a")]
    >>> family = ck.relevant_cycles(edges).families[1]
    >>> family
    RingFamily(vertices=['a', 'b', 'c'], weight=3, count=2)
    >>> sorted(cycle.edge_ids.tolist() for cycle in family)
    [[0, 2, 3], [1, 2, 3]]
    """

    weight: Weight
    count: int
    essential: bool
    vertices: Lazy[list[Hashable]] = Lazy()
    edge_ids: Ids
    cycle: Cycle
    _rings: Any = None  # the `RelevantCycles` that lists its cycles
    _index: int = 0

    def __iter__(self) -> Iterator[Cycle]:
        if self.count == 1:
            return iter([self.cycle])
        return _Listing.of(self._rings._batches(self._index, self._index + 1), self.count)

    def __len__(self) -> int:
        return _listable(self.count)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RingFamily):
            return NotImplemented
        fields = operator.attrgetter("weight", "count", "essential", "vertices", "cycle")
        return fields(self) == fields(other) and np.array_equal(self.edge_ids, other.edge_ids)

    def __repr__(self) -> str:
        vertices, count = abbreviate(self.vertices), show_count(self.count)
        return f"RingFamily(vertices={vertices}, weight={self.weight}, count={count})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RelevantCycles(Result):
    """The cycles of all minimum bases. Iterating builds them as they are reached, lightest first.

    A loop over them has no limit. `list` and `len` raise `TooLargeError` if there are more than a
    million, unless each is a family of its own.

    Attributes
    ----------
    count
        The number of relevant cycles, exactly.
    graph
        The `Graph` that the edge ids refer to.

    Examples
    --------
    >>> necklace = [(k, (k + 1) % 70) for k in range(70)] * 2
    >>> rings = ck.relevant_cycles(necklace)
    >>> rings.histogram == {2: 70, 70: 2**70}, len(rings.families)
    (True, 71)
    >>> next(iter(rings))
    Cycle(vertices=[0, 1], weight=2)
    """

    count: int
    graph: Graph
    _families: "Families"
    _large_counts: dict[int, int]  # by family, where a count does not fit the array

    @property
    def histogram(self) -> dict[Weight, int]:
        """A new dict that maps each weight to its number of relevant cycles, lightest first.

        Float weights that differ but have the same nearest float share an entry.
        """
        starts = self._families["level_offsets"][:-1]
        counts = np.add.reduceat(self._counts(), starts).tolist() if len(starts) else []
        histogram: dict[Weight, int] = {}
        for weight, count in zip(self._weights(starts), counts, strict=True):
            histogram[weight] = histogram.get(weight, 0) + count
        return histogram

    @property
    def essential(self) -> list[Cycle]:
        """A new list of the cycles that every minimum basis has, lightest first."""
        return list(compress(self._first_cycles(), self._families["roles"] == ESSENTIAL))

    @property
    def families(self) -> Sequence[RingFamily]:
        """The unique ring families, lightest first. Each is built when it is asked for."""
        return _FamilySequence(self)

    def __iter__(self) -> Iterator[Cycle]:
        num_families = len(self._families["roles"])
        if self.count == num_families:
            return self._first_cycles()
        return _Listing.of(self._batches(0, num_families), self.count)

    def __len__(self) -> int:
        return self.count if self.count == len(self.families) else _listable(self.count)

    def __bool__(self) -> bool:
        return self.count > 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RelevantCycles):
            return NotImplemented
        return self._large_counts == other._large_counts and Result.__eq__(self, other)

    def __repr__(self) -> str:
        families = len(self.families)
        return (
            f"<RelevantCycles: {show_count(self.count)} cycle{'s' * (self.count != 1)} "
            f"in {families} famil{'y' if families == 1 else 'ies'}>"
        )

    def _counts(self) -> NDArray[Any]:
        """Returns each family's count, in an array in which no sum of them overflows."""
        if self.count < 2**62:
            return self._families["counts"]
        counts = self._families["counts"].astype(object)
        counts[list(self._large_counts)] = np.array(list(self._large_counts.values()), dtype=object)
        return counts

    def _weights(self, families: NDArray[np.int64]) -> list[Weight]:
        """Returns the weights of these families."""
        offsets, places = select_lists(self._families["offsets"], families)
        edge_ids, signs = self._families["edge_ids"][places], self._families["signs"][places]
        return internals(self.graph).walks_of(offsets, edge_ids, signs)[1]

    def _first_cycles(self) -> Iterator[Cycle]:
        arrays = self._families
        return iterate_cycles(self.graph, arrays["offsets"], arrays["edge_ids"], arrays["signs"])

    def _family(self, k: int, cycle: Cycle | None = None) -> RingFamily:
        arrays = self._families
        if cycle is None:
            part = slice(*arrays["offsets"][k : k + 2])
            cycle = undirected_cycle(self.graph, arrays["edge_ids"][part], arrays["signs"][part])
        edge_ids = arrays["union_edge_ids"][slice(*arrays["union_offsets"][k : k + 2])]
        return RingFamily._of(
            {
                "weight": cycle.weight,
                "count": self._large_counts.get(k) or int(arrays["counts"][k]),
                "essential": bool(arrays["roles"][k] == ESSENTIAL),
                "vertices": partial(vertices_on, self.graph, edge_ids),
                "edge_ids": edge_ids,
                "cycle": cycle,
                "_rings": self,
                "_index": k,
            }
        )

    @cached_property
    def _list_cycles(self) -> "ListCycles":
        """The core's listing, which a solve sets. It is not pickled, so a copy must solve again."""
        with start_run(None, False, "relevant cycles") as run:
            found = _native.solve(internals(self.graph).native, run)
        for name in ("union_offsets", "union_edge_ids", "counts"):
            if not np.array_equal(found["families"][name], self._families[name]):
                raise InputError("these families are not those of the graph; solve it again")
        return found["list_cycles"]

    def _batches(self, first: int, end: int) -> Iterator[Iterator[Cycle]]:
        """Lists the cycles of the families from `first` up to `end`."""
        prototype = rank = 0
        while True:
            batch = self._list_cycles(first, end, prototype, rank, CYCLES_PER_BATCH - 1)
            yield iterate_cycles(self.graph, **batch["walks"])
            if batch["finished"]:
                return
            prototype, rank = batch["prototype"], batch["rank"]


class _FamilySequence(Sequence[RingFamily]):
    def __init__(self, rings: RelevantCycles) -> None:
        self._rings = rings

    def __len__(self) -> int:
        return len(self._rings._families["roles"])

    @overload
    def __getitem__(self, index: int) -> RingFamily: ...
    @overload
    def __getitem__(self, index: slice) -> list[RingFamily]: ...
    def __getitem__(self, index: int | slice) -> RingFamily | list[RingFamily]:
        if isinstance(index, slice):
            return list(map(self._rings._family, range(len(self))[index]))
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no family {index} among {len(self)}")
        return self._rings._family(operator.index(index) % len(self))

    def __iter__(self) -> Iterator[RingFamily]:
        return map(self._rings._family, range(len(self)), self._rings._first_cycles())

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return f"<{len(self)} ring famil{'y' if len(self) == 1 else 'ies'}>"


class _Listing(chain):  # type: ignore[type-arg]
    """An iterator over cycles that `list` cannot exhaust the memory with."""

    _count: int

    @classmethod
    def of(cls, batches: Iterator[Iterator[Cycle]], count: int) -> Iterator[Cycle]:
        listing: Any = cls.from_iterable(batches)
        listing._count = count
        return listing  # type: ignore[no-any-return]

    def __length_hint__(self) -> int:
        return _listable(self._count)


def _listable(count: int) -> int:
    """Returns the count, which `list` asks for before it starts, unless it is too large."""
    if count > MAX_LISTED:
        raise TooLargeError(
            f"there are {show_count(count)} cycles, and at most {MAX_LISTED:,} are listed at once; "
            "use `count` or the families, or take cycles in a loop or with itertools.islice"
        )
    return count


def show_count(count: int, separator: str = "", digits: int = _SHOWN_DIGITS) -> str:
    """Returns a count as text: exactly, or beyond so many digits as in "about 1.27e30"."""
    if count < 10**digits:
        return format(count, separator)
    exponent = int(math.log10(count)) - 2
    return f"about {count // 10**exponent / 100}e{exponent + 2}"


def select_lists(
    offsets: NDArray[np.int64], chosen: NDArray[Any]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Picks some of the lists that the offsets cut out. Returns their offsets and their places."""
    lengths = offsets[chosen + 1] - offsets[chosen]
    ends = np.cumsum(lengths)
    places = np.repeat(offsets[chosen] - (ends - lengths), lengths) + np.arange(lengths.sum())
    return np.concatenate([[0], ends]), places


def vertices_on(graph: Graph, edge_ids: Ids) -> list[Hashable]:
    """Returns the labels of these edges' ends, in the graph's order."""
    return internals(graph).labels_of(np.union1d(graph.sources[edge_ids], graph.targets[edge_ids]))


@dataclass(frozen=True, kw_only=True)
class HistogramEntry:
    weight: Weight
    count: int


@dataclass(frozen=True, kw_only=True)
class ListedRings:
    """Relevant cycles as a result file states them: family by family, with one cycle of each.

    `basis` lists families whose stated cycles form a minimum basis.
    """

    count: int
    histogram: list[HistogramEntry]
    families: list[RingFamily]
    basis: NDArray[np.int64]


def listed_rings(rings: RelevantCycles) -> ListedRings:
    """Returns the result with its families written out."""
    return ListedRings(
        count=rings.count,
        histogram=[HistogramEntry(weight=w, count=count) for w, count in rings.histogram.items()],
        families=list(rings.families),
        basis=np.flatnonzero(rings._families["roles"] != SPARE),
    )

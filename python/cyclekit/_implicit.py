"""Implicit graphs, whose arcs are never stored: a callback, or a matrix that is read in place."""

import reprlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._core import call_in_default_float_mode
from ._errors import InputError
from ._interop import warn_of
from ._interop.matrices import doubts_about_array
from ._numbers import INT64_RANGE, as_numbers, first_true
from ._vertices import Ids, as_count, as_vertices

# `blocks` aims for this many arcs in each block. Larger ones save calls and take more memory.
_BLOCK_ARCS = 2**15
# The degrees are not known in advance. This limit keeps a block small if they suddenly rise.
_BLOCK_ROWS = 128


class Arcs(NamedTuple):
    """Some arcs in the order of their ids. The weights are finite, and int64 or float64."""

    sources: Ids
    targets: Ids
    weights: NDArray[Any]


@dataclass(frozen=True, repr=False)
class ImplicitDiGraph:
    """A directed graph that is computed on demand, so that solving it takes O(n) memory.

    `min_mean_cycle`, `max_mean_cycle` and `verify` accept it. An arc's id is its position when the
    arcs are listed by source, and those of one source in the callback's order.

    Parameters
    ----------
    num_vertices
        The vertices are 0 to ``num_vertices - 1``.
    arcs
        ``arcs(start, stop)`` returns the arrays (sources, targets, weights) of all the arcs that
        leave the vertices in ``range(start, stop)``. Weights are integers or finite floats. It is
        called many times, on the caller's thread, and must always give a vertex the same arcs in
        the same order. An exception from it ends the solve and reaches the caller unchanged.

    Raises
    ------
    InputError
        If `num_vertices` is not a count, or `arcs` cannot be called.

    Examples
    --------
    >>> def doubling(start, stop):  # u -> 2u and u -> 2u + 1, modulo 1000
    ...     sources = np.repeat(np.arange(start, stop), 2)
    ...     targets = (2 * sources + np.tile([0, 1], stop - start)) % 1000
    ...     return sources, targets, abs(sources - 500)
    >>> ck.min_mean_cycle(ck.ImplicitDiGraph(1000, doubling)).exact
    Fraction(333, 2)

    References
    ----------
    Pilarczyk, "A space-efficient algorithm for computing the minimum cycle mean in a directed
    graph", Journal of Mathematics and Computer Science 20 (2020).
    """

    num_vertices: int
    arcs: Callable[[int, int], tuple[Any, Any, Any]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "num_vertices", as_count(self.num_vertices, "num_vertices"))
        if not callable(self.arcs):
            raise InputError(f"arcs must be a function of (start, stop), not {self.arcs!r:.50}")

    def __repr__(self) -> str:
        return f"<ImplicitDiGraph: {self.num_vertices} vertices>"

    def _read(self, start: int, stop: int) -> Arcs:
        """Calls the callback, always in one rounding mode, and checks what it returns."""
        returned = call_in_default_float_mode(partial(self.arcs, start, stop))
        try:
            return _checked(returned, range(start, stop), self.num_vertices)
        except InputError as error:
            raise InputError(f"arcs({start}, {stop}): {error}") from None

    def _with_unit_weights(self) -> "ImplicitDiGraph":
        def arcs(start: int, stop: int) -> Arcs:
            block = self._read(start, stop)
            return block._replace(weights=np.ones(len(block.sources), dtype=np.int64))

        return ImplicitDiGraph(self.num_vertices, arcs)


def _checked(returned: Any, vertices: range, n: int) -> Arcs:
    if not isinstance(returned, tuple | list) or len(returned) != 3:
        raise InputError(f"expected (sources, targets, weights), not {reprlib.repr(returned)}")
    sources, targets = as_vertices(returned[0], "source"), as_vertices(returned[1], "target")
    weights, denominator = as_numbers(returned[2])
    if not len(sources) == len(targets) == len(weights):
        raise InputError(
            f"lengths differ: {len(sources)} sources, {len(targets)} targets "
            f"and {len(weights)} weights"
        )
    if denominator != 1:
        raise InputError("the weights must be integers or floats; scale fractions to integers")
    for faulty, fault in (
        ((sources < vertices.start) | (sources >= vertices.stop), "its source was not asked for"),
        (targets >= n, f"its target is out of range for {n} vertices"),
        (~np.isfinite(weights), "its weight is NaN or infinite"),
    ):
        if (edge := first_true(faulty)) is not None:
            raise InputError(f"arc ({sources[edge]}, {targets[edge]}): {fault}")
    order = np.argsort(sources, kind="stable") if (sources[1:] < sources[:-1]).any() else ...
    return Arcs(sources[order], targets[order], weights[order])


# The graphs that the stream methods read without storing them.
ImplicitGraph: TypeAlias = ImplicitDiGraph | NDArray[Any]


def as_implicit(graph: Any, weight: Any) -> ImplicitGraph | None:
    """Returns a solver's first argument if the core can read it in place, and otherwise None."""
    if isinstance(graph, ImplicitDiGraph):
        if weight is not ... and weight is not None:
            raise InputError(f"an ImplicitDiGraph has no attribute {weight!r}; leave out weight=")
        return graph if weight is ... else graph._with_unit_weights()
    if not isinstance(graph, np.ndarray) or hasattr(graph, "mask") or weight is not ...:
        return None
    matrix = np.asarray(graph)
    square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not square or matrix.dtype.kind not in "biuf" or matrix.itemsize > 8:
        return None
    if matrix.dtype.kind == "u" and int(matrix.max(initial=0)) not in INT64_RANGE:
        return None
    warn_of(doubts_about_array(matrix))
    return matrix


def count_vertices(graph: ImplicitGraph) -> int:
    return graph.num_vertices if isinstance(graph, ImplicitDiGraph) else len(graph)


def refuse_nan(rows: NDArray[Any], first_row: int = 0) -> None:
    """Raises `InputError` for the first NaN in some rows of a matrix, in row order."""
    if (
        rows.dtype.kind == "f"
        and (row := first_true(np.isnan(rows.min(axis=1, initial=0)))) is not None
    ):
        column = first_true(np.isnan(rows[row]))
        raise InputError(f"entry [{first_row + row}, {column}] of the matrix is NaN") from None


def _read_rows(graph: ImplicitGraph, start: int, stop: int) -> Arcs:
    """Returns the arcs that leave a range of vertices."""
    if isinstance(graph, ImplicitDiGraph):
        return graph._read(start, stop)
    rows = graph[start:stop]
    sources, targets = (ends.astype(np.int32) for ends in np.nonzero(~np.isinf(rows)))
    weights = as_numbers(rows[sources, targets]).values
    refuse_nan(rows, start)
    return Arcs(sources + start, targets, weights)


def blocks(graph: ImplicitGraph) -> Iterator[Arcs]:
    """Yields all the arcs, in blocks of a moderate size."""
    n = count_vertices(graph)
    start, rows = 0, 1
    while start < n:
        block = _read_rows(graph, start, min(start + rows, n))
        yield block
        start += rows
        size = len(block.sources) if isinstance(graph, ImplicitDiGraph) else rows * n
        fitting = rows * _BLOCK_ARCS // (size + 1)
        rows = max(1, min(fitting, 2 * rows, _BLOCK_ROWS))

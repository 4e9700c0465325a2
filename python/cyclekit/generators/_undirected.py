"""The undirected families of the cycle basis problem."""

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._graph import Graph
from .._vertices import as_count
from ._draws import Draws

Ends = NDArray[np.integer]


def _finish(n: int, sources: Ends, targets: Ends, weighted: bool, draws: Draws) -> Graph:
    return Graph(
        sources, targets, draws.weights(len(sources)) if weighted else None, num_vertices=n
    )


def random_graph(n: int, density: float, *, weighted: bool = True, seed: int = 0) -> Graph:
    """G(n, p): each pair of vertices is an edge with probability `density`.

    Parameters
    ----------
    n
        The number of vertices.
    density
        The probability that a pair of vertices is an edge.
    weighted
        Whether the weights are random integers from 1 to 10,000. Otherwise all are 1.
    seed
        The same seed gives the same graph on every platform.

    Returns
    -------
    Graph
        It has no loops and no parallel edges.

    Raises
    ------
    InputError
        If an argument is out of range, or the graph would be too large.

    Examples
    --------
    >>> ck.generators.random_graph(10, 1.0)
    <Graph: 10 vertices, 45 edges, integer weights>
    """
    n, draws = as_count(n, "n"), Draws(seed)
    return _finish(n, *draws.pairs(n, density), weighted, draws)


def euclidean_graph(n: int, density: float, *, seed: int = 0) -> Graph:
    """G(n, p) on random points of the unit square, each edge weighted by its length.

    Parameters
    ----------
    n
        The number of vertices.
    density
        The probability that a pair of vertices is an edge.
    seed
        The same seed gives the same graph on every platform.

    Returns
    -------
    Graph
        Its weights are floats.

    Raises
    ------
    InputError
        If an argument is out of range, or the graph would be too large.

    References
    ----------
    E. Amaldi, "An improved algorithm for finding minimum cycle bases in undirected graphs", slides
    on joint work with C. Iuliano, R. Rizzi, K. Mehlhorn and T. Jurkiewicz.

    Examples
    --------
    >>> ck.generators.euclidean_graph(10, 1.0)
    <Graph: 10 vertices, 45 edges, float weights>
    """
    n, draws = as_count(n, "n"), Draws(seed)
    sources, targets = draws.pairs(n, density)
    dx, dy = (axis[sources] - axis[targets] for axis in (draws.uniform(n), draws.uniform(n)))
    return Graph(sources, targets, np.sqrt(dx * dx + dy * dy), num_vertices=n)


def hypercube(dimension: int, *, weighted: bool = False, seed: int = 0) -> Graph:
    """The ``2**dimension`` bit strings, joined where they differ in one bit.

    Parameters
    ----------
    dimension
        The number of bits.
    weighted
        Whether the weights are random integers from 1 to 10,000. Otherwise all are 1.
    seed
        The same seed gives the same graph on every platform.

    Returns
    -------
    Graph
        Each vertex is the number that its bits spell.

    Raises
    ------
    InputError
        If an argument is out of range, or the graph would be too large.

    Examples
    --------
    >>> [len(cycle) for cycle in ck.min_cycle_basis(ck.generators.hypercube(3))]
    [4, 4, 4, 4, 4]
    """
    dimension = as_count(dimension, "dimension", 0, 31)
    n = 1 << dimension
    _core.check_graph_size(n, dimension * n // 2)
    bits = 1 << np.arange(dimension, dtype=np.int32)
    sources, axes = np.nonzero(np.arange(n, dtype=np.int32)[:, None] & bits == 0)
    return _finish(n, sources, sources + bits[axes], weighted, Draws(seed))


def grid(rows: int, columns: int | None = None, *, weighted: bool = False, seed: int = 0) -> Graph:
    """A rectangular grid, by default square, with its vertices numbered row by row.

    Parameters
    ----------
    rows, columns
        The size. By default there are as many columns as rows.
    weighted
        Whether the weights are random integers from 1 to 10,000. Otherwise all are 1.
    seed
        The same seed gives the same graph on every platform.

    Returns
    -------
    Graph
        Each vertex is joined to the next in its row and in its column.

    Raises
    ------
    InputError
        If an argument is out of range, or the graph would be too large.

    Examples
    --------
    >>> ck.min_cycle_basis(ck.generators.grid(3, 4))
    <CycleBasis: 6 cycles, weight 24>
    """
    return _lattice(rows, columns, False, weighted, seed)


def torus(rows: int, columns: int | None = None, *, weighted: bool = False, seed: int = 0) -> Graph:
    """A `grid` whose rows and columns are closed to cycles.

    Parameters
    ----------
    rows, columns
        The size. By default there are as many columns as rows.
    weighted
        Whether the weights are random integers from 1 to 10,000. Otherwise all are 1.
    seed
        The same seed gives the same graph on every platform.

    Returns
    -------
    Graph
        Every vertex has degree 4. A side of 1 gives loops, and a side of 2 parallel edges.

    Raises
    ------
    InputError
        If an argument is out of range, or the graph would be too large.

    Examples
    --------
    >>> [len(cycle) for cycle in ck.min_cycle_basis(ck.generators.torus(5, 7))][-3:]
    [4, 5, 7]
    """
    return _lattice(rows, columns, True, weighted, seed)


def _lattice(rows: int, columns: int | None, wrap: bool, weighted: bool, seed: int) -> Graph:
    rows = as_count(rows, "rows", 1)
    columns = rows if columns is None else as_count(columns, "columns", 1)
    n = rows * columns
    _core.check_graph_size(n, 2 * n)
    vertices = np.arange(n, dtype=np.int32).reshape(rows, columns)
    targets = np.stack([np.roll(vertices, -1, axis) for axis in (1, 0)], axis=2).ravel()
    sources = np.repeat(vertices, 2)
    keep = wrap | (targets > sources)
    return _finish(n, sources[keep], targets[keep], weighted, Draws(seed))

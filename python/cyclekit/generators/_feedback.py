"""The families of the acyclic subgraph problem."""

import numbers

import numpy as np

from .. import _core
from .._errors import InputError
from .._graph import DiGraph
from .._vertices import as_count
from ._draws import Draws


def _as_probability(value: object, what: str) -> float:
    if not isinstance(value, numbers.Real) or value < 0 or not value <= 1:
        raise InputError(f"{what} must be a number from 0 to 1, not {value!r}")
    return float(value)


def random_rows(n: int, low: float = 0.09, high: float = 0.51, *, seed: int = 0) -> DiGraph:
    """Unit arcs without loops, each vertex's entering ones at a density of its own.

    It takes time in proportion to n**2.

    Parameters
    ----------
    n
        The number of vertices.
    low, high
        The range from which the densities are drawn uniformly.
    seed
        One seed gives one graph.

    Returns
    -------
    DiGraph

    Raises
    ------
    InputError
        If `n` is below 1, or `low` and `high` are no range within 0 to 1.

    References
    ----------
    A. Cvetković and V. Yu. Protasov, "Maximal acyclic subgraphs and closest stable matrices",
    arXiv:1912.03783, section 6.1.

    Examples
    --------
    >>> ck.generators.random_rows(10, 1, 1)
    <DiGraph: 10 vertices, 90 edges, integer weights>
    """
    n = as_count(n, "n", 1)
    low, high = _as_probability(low, "low"), _as_probability(high, "high")
    if low > high:
        raise InputError(f"low is {low}, which is above high, {high}")
    _core.check_graph_size(n, int(n * (n - 1) * (low + high) / 2))
    draws = Draws(seed)
    densities = low + (high - low) * draws.uniform(n)
    rows = [np.flatnonzero(draws.uniform(n - 1) < density) for density in densities]
    targets = np.repeat(np.arange(n), [len(row) for row in rows])
    others = np.concatenate(rows)
    return DiGraph(others + (others >= targets), targets, num_vertices=n)


def small_world(n: int, degree: int, rewiring: float = 0.1, *, seed: int = 0) -> DiGraph:
    """A Watts-Strogatz graph in which each edge is a unit arc in a random direction.

    Each vertex of a ring is joined to the ``degree // 2`` next ones. Then each edge's far end
    moves, with probability `rewiring`, to a random vertex; a move that would make a loop or repeat
    an edge is not made.

    Parameters
    ----------
    n
        The number of vertices.
    degree
        The number of edges at each vertex of the ring, below `n`. An odd one is rounded down.
    rewiring
        The probability that an edge is moved.
    seed
        One seed gives one graph.

    Returns
    -------
    DiGraph

    Raises
    ------
    InputError
        If an argument is out of its range.

    References
    ----------
    D. J. Watts and S. H. Strogatz, "Collective dynamics of 'small-world' networks", Nature 393
    (1998).

    Examples
    --------
    >>> ck.generators.small_world(100, 6)
    <DiGraph: 100 vertices, 300 edges, integer weights>
    """
    n = as_count(n, "n", 1)
    reach = as_count(degree, "degree", 0, n - 1) // 2
    rewiring = _as_probability(rewiring, "rewiring")
    _core.check_graph_size(n, m := n * reach)
    draws = Draws(seed)
    near = np.repeat(np.arange(n), reach)
    far = (near + np.tile(np.arange(1, reach + 1), n)) % n
    moved = np.flatnonzero(draws.uniform(m) < rewiring)
    ends = (draws.uniform(len(moved)) * n).astype(np.int64)
    low, high = np.minimum(near[moved], ends), np.maximum(near[moved], ends)
    _, firsts = np.unique(low * n + high, return_index=True)
    allowed = firsts[np.minimum(high - low, n - high + low)[firsts] > reach]
    far[moved[allowed]] = ends[allowed]
    flip = draws.uniform(m) < 0.5
    return DiGraph(np.where(flip, far, near), np.where(flip, near, far), num_vertices=n)

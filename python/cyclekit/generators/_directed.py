"""The directed families of the cycle mean problem."""

import numbers
from collections.abc import Callable
from typing import TYPE_CHECKING

from .._core import generators as _native
from .._errors import InputError
from .._graph import DiGraph
from .._runtime import as_seed, start_run
from .._vertices import as_count

if TYPE_CHECKING:
    from .._core.generators import _Arcs


def _generate(family: Callable[..., "_Arcs"], *arguments: float) -> DiGraph:
    with start_run(None, False, "generating") as run:
        arcs = family(*arguments, run)
    return DiGraph(
        arcs["sources"], arcs["targets"], arcs["weights"], num_vertices=arcs["num_vertices"]
    )


def random_digraph(n: int, *, seed: int = 0, scaled: bool = False) -> DiGraph:
    """A random Hamiltonian cycle and 4n random arcs, with integer weights from 1 to 10,000.

    Parameters
    ----------
    n
        The number of vertices.
    seed
        The same seed gives the same graph on every platform.
    scaled
        Whether to shift and scale the weights to floats in [0, 1].

    Returns
    -------
    DiGraph
        A strongly connected graph with 5n arcs.

    Raises
    ------
    InputError
        If `n` is below 1, or the graph would not fit in memory.

    Examples
    --------
    >>> ck.generators.random_digraph(100, seed=1)
    <DiGraph: 100 vertices, 500 edges, integer weights>
    """
    return _generate(_native.random_digraph, as_count(n, "n", 1), as_seed(seed), bool(scaled))


def directed_torus(k: int, *, seed: int = 0, scaled: bool = False) -> DiGraph:
    """A k by k torus with arcs to the right and down, and weights as in `random_digraph`.

    Parameters
    ----------
    k
        The number of rows, and of columns.
    seed, scaled
        As for `random_digraph`.

    Returns
    -------
    DiGraph
        A graph whose k * k vertices are numbered row by row.

    Raises
    ------
    InputError
        If `k` is below 1, or the graph would not fit in memory.

    Examples
    --------
    >>> ck.generators.directed_torus(10, scaled=True)
    <DiGraph: 100 vertices, 200 edges, float weights>
    """
    return _generate(_native.directed_torus, as_count(k, "k", 1), as_seed(seed), bool(scaled))


def planted_sparse(n: int, *, seed: int = 0, scaled: bool = False) -> DiGraph:
    """7n arcs that hide one minimum mean cycle, which is Hamiltonian and has mean -1/n.

    Parameters
    ----------
    n
        The number of vertices.
    seed, scaled
        As for `random_digraph`.

    Returns
    -------
    DiGraph
        A graph with its arcs in random order. With `scaled` the same cycle has another mean.

    Raises
    ------
    InputError
        If `n` is below 1, or the graph would not fit in memory.

    References
    ----------
    J. M. Altschuler and P. A. Parrilo, "Approximating min-mean-cycle for low-diameter graphs in
    near-optimal time and memory", appendix A.4.

    Examples
    --------
    >>> ck.min_mean_cycle(ck.generators.planted_sparse(50)).exact
    Fraction(-1, 50)
    """
    return _generate(_native.planted_sparse, as_count(n, "n", 1), as_seed(seed), bool(scaled))


def planted_dense(n: int, *, seed: int = 0, scaled: bool = False) -> DiGraph:
    """The cycle of `planted_sparse`, hidden in a graph that has each arc with probability 1/2.

    Parameters
    ----------
    n
        The number of vertices.
    seed, scaled
        As for `random_digraph`.

    Returns
    -------
    DiGraph
        A graph with about n * n / 2 arcs in random order.

    Raises
    ------
    InputError
        If `n` is below 1, or the graph would not fit in memory.

    Examples
    --------
    >>> ck.min_mean_cycle(ck.generators.planted_dense(50)).exact
    Fraction(-1, 50)
    """
    return _generate(_native.planted_dense, as_count(n, "n", 1), as_seed(seed), bool(scaled))


def quadratic_map(n: int, a: float = 1.9, delta: float = 0.001) -> DiGraph:
    """The transitions of f(x) = a - x**2 between n intervals of [-2, 2] less (-delta, delta).

    There is an arc where the outward-rounded image of one interval meets another, weighted by a
    lower bound on log abs f' over the first. The bound assumes that the C library's ``log`` errs
    by less than two units in the last place.

    Parameters
    ----------
    n
        The number of intervals, which are the vertices, from left to right.
    a
        The parameter of the map.
    delta
        The half-width of the gap around 0, where the derivative vanishes.

    Returns
    -------
    DiGraph
        A graph with about 3n arcs and float weights.

    Raises
    ------
    InputError
        Unless n is at least 2, `a` is finite and `delta` lies strictly between 0 and 2.

    Examples
    --------
    >>> ck.generators.quadratic_map(1000).num_vertices
    1000
    """
    if not isinstance(a, numbers.Real) or not isinstance(delta, numbers.Real):
        raise InputError("a and delta must be real numbers")
    return _generate(_native.quadratic_map, as_count(n, "n", 2), float(a), float(delta))

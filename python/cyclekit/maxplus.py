"""Eigenvalues and growth rates in the max-plus algebra, where max is the sum and + the product.

A matrix acts by ``(A x)[i] = max(A[i, j] + x[j] for j)``, and an infinite entry stands for the
algebra's zero, which is minus infinity. Either function also takes a graph, in which an arc from i
to j is the entry ``[i, j]``.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._core import mean as _native
from ._errors import InputError
from ._graph import DiGraph, internals
from ._graph_copies import replaced
from ._interop import GraphLike, as_digraph
from ._mean.components import cycle_means
from ._numbers import enclose, fraction_array, python_integers
from ._runtime import start_run

__all__ = ["Eigenpair", "cycle_time", "eigen"]


class Eigenpair(NamedTuple):
    """An eigenvalue and an eigenvector: ``max(A[i, j] + vector[j] for j) == value + vector[i]``.

    Attributes
    ----------
    value
        The eigenvalue.
    vector
        An array with one entry for each row of the matrix.
    """

    value: float | Fraction
    vector: NDArray[Any]


def eigen(matrix: GraphLike, *, exact: bool = False) -> Eigenpair:
    """The greatest eigenvalue, which is the maximum cycle mean, and an eigenvector for it.

    Parameters
    ----------
    matrix
        A square array, a list of rows, or any directed graph.
    exact
        Whether to return Fractions. Otherwise the exact results are rounded to the nearest floats.

    Returns
    -------
    Eigenpair
        The vector is 0 at one vertex of a cycle of maximum mean, and minus infinity at the vertices
        that do not reach that cycle. Without a cycle the eigenvalue is minus infinity.

    Raises
    ------
    InputError
        If the matrix is empty, is not square, or holds NaN.

    References
    ----------
    F. Baccelli, G. Cohen, G. J. Olsder and J.-P. Quadrat, "Synchronization and Linearity" (1992).

    Examples
    --------
    >>> value, vector = ck.maxplus.eigen(np.array([[2, 5], [3, 3]]))
    >>> value, vector.tolist()
    (4.0, [0.0, -1.0])
    """
    graph = _as_graph(matrix)
    n = graph.num_vertices
    if n == 0:
        raise InputError("an empty matrix has no eigenvalue")
    transposed = replaced(graph, sources=graph.targets, targets=graph.sources, times=None)
    with start_run(None, False, "eigenvector") as run:
        found = _native.eigenvector(internals(transposed).native, run)
    if found is None:
        # Some column has no finite entry, and the matrix sends its unit vector to zero.
        empty_column = np.argmin(np.bincount(graph.targets, minlength=n))
        picks = np.where(np.arange(n) == empty_column, 0, -1)
        return Eigenpair(-math.inf, _pick([Fraction(0)], picks, exact))
    unit = internals(graph).weights.exact(1, found["weight_exponent"], found["length"])
    vector = fraction_array(python_integers(found["entries"]), unit).tolist()
    value = found["weight"] * unit
    picks = np.where(found["reached"], np.arange(n), -1)
    return Eigenpair(value if exact else enclose(value)[1], _pick(vector, picks, exact))


def cycle_time(matrix: GraphLike, *, exact: bool = False) -> NDArray[Any]:
    """The growth of each entry of x, for each step of ``x = A x`` from a finite start.

    Parameters
    ----------
    matrix
        A square array, a list of rows, or any directed graph.
    exact
        Whether to return Fractions. Otherwise the exact results are rounded to the nearest floats.

    Returns
    -------
    numpy.ndarray
        Entry i is the greatest mean among the cycles that i reaches, or minus infinity if it
        reaches none.

    Raises
    ------
    InputError
        If the matrix is not square, or holds NaN.

    Examples
    --------
    >>> ck.maxplus.cycle_time(np.array([[1, 0], [-np.inf, 3]])).tolist()
    [3.0, 3.0]
    >>> ck.maxplus.cycle_time(np.array([[3, 0], [-np.inf, 1]])).tolist()
    [3.0, 1.0]
    """
    graph = _as_graph(matrix)
    means = cycle_means(graph, maximize=True)
    rates = sorted(set(means.exact))
    rank_of = {rate: rank for rank, rate in enumerate(rates)}
    ranks = np.array([*map(rank_of.__getitem__, means.exact), -1], dtype=np.int32)
    with start_run(None, False, "cycle time") as run:
        picks = _native.greatest_reachable(internals(graph).native, ranks[means.component], run)
    return _pick(rates, picks, exact)


def _as_graph(matrix: GraphLike) -> DiGraph:
    """Reads a list of lists as the rows of a matrix. A list of tuples is still a list of edges."""
    if isinstance(matrix, list) and all(isinstance(row, list | np.ndarray) for row in matrix):
        return DiGraph.from_dense(matrix) if matrix else DiGraph([], [])
    return as_digraph(matrix)


def _pick(numbers: list[Fraction], picks: NDArray[Any], exact: bool) -> NDArray[Any]:
    """Returns the numbers at the indices `picks`, and minus infinity where an index is -1."""
    entries = numbers if exact else [enclose(number)[1] for number in numbers]
    picked: NDArray[Any] = np.array([*entries, -math.inf], dtype=object if exact else float)[picks]
    return picked

"""Checks the results that are about a matrix: a max-plus eigenpair, and a balancing."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import maxplus
from .._balance import BalancedMatrix
from .._errors import InputError, NoCycleError, VerificationError
from .._graph import DiGraph, internals
from .._graph_copies import subgraph
from .._interop import Attribute, GraphLike
from .._mean import max_mean_cycle
from .._numbers import first_true
from .common import check, require
from .mean import check_stored
from .no_cycle import check_no_cycle
from .potentials import Potentials, as_fraction
from .reach import components
from .rounding import exactly, rounded

# A balancing is made and checked in floating point. An entry may be off by this share of itself,
# and the imbalance by this much. That allows for a few roundings of logarithms of up to 1,500.
_BALANCE_ACCURACY = 1e-11


@check.register
def _check_eigenpair(
    result: maxplus.Eigenpair, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    _refuse_weight(weight)
    stored = maxplus._as_graph(graph)
    vector = np.asarray(result.vector, dtype=object)
    require(vector.shape == (stored.num_vertices,), "the vector has not one entry for each row")
    stated = [exactly(number) for number in (result.value, *vector)]
    if isinstance(result.value, float) and np.asarray(result.vector).dtype == np.float64:
        # Rounded numbers need not solve the equation. If they are the roundings of the exact pair
        # that the solver proposes, that pair is checked in their place.
        value, entries = maxplus.eigen(stored, exact=True)
        proposed: list[Any] = [value, *entries]
        if stated == [k if k == -math.inf else exactly(rounded(k).nearest) for k in proposed]:
            stated = proposed
    _check_greatest_mean(stored, stated[0])
    _check_eigenvector(stored, stated[0], np.array(stated[1:], dtype=object))


def _check_greatest_mean(graph: DiGraph, value: Fraction | float) -> None:
    """The greatest eigenvalue is the greatest cycle mean. A solver proposes its proof."""
    try:
        best = max_mean_cycle(graph)
    except NoCycleError:
        check_no_cycle(graph)
        require(value == -math.inf, "without a cycle, the only eigenvalue is minus infinity")
        return
    check_stored(graph, best)
    require(
        best.optimal and best.maximize and best.exact == value,
        f"the greatest eigenvalue is {best.exact}, not {value}",
    )


def _check_eigenvector(graph: DiGraph, value: Fraction | float, vector: NDArray[Any]) -> None:
    """Checks that ``max(A[i, j] + vector[j] for j) == value + vector[i]`` for every row i."""
    is_finite = vector != -math.inf
    require(is_finite.any(), "every entry of the vector is minus infinity")
    negated = [-as_fraction(k, "an entry of the vector") for k in np.where(is_finite, vector, 0)]
    terms = subgraph(graph, np.flatnonzero(is_finite[graph.targets]))
    has_term = np.bincount(terms.sources, minlength=len(vector)) > 0
    if value == -math.inf:
        is_wrong = has_term
    else:
        # No term may exceed the right side, and some term of each finite row must reach it.
        try:
            slack = Potentials(negated, len(vector)).prove(
                terms, Fraction(value), maximize=True, ratio=False, keep=True
            )
        except VerificationError:
            raise VerificationError("the vector is not an eigenvector for the value") from None
        is_tight = slack == 0
        is_reached = np.bincount(terms.sources[is_tight], minlength=len(vector)) > 0
        is_wrong = np.where(is_finite, ~is_reached, has_term)
    if (row := first_true(is_wrong)) is not None:
        (label,) = internals(graph).labels_of(np.array([row]))
        raise VerificationError(f"the vector is not an eigenvector: it fails in row {label!r}")


@check.register
def _check_balancing(
    result: BalancedMatrix, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    _refuse_weight(weight)
    given, balanced = _as_sparse(graph), _as_sparse(result.matrix)
    logs, n = np.asarray(result.log_scaling, dtype=np.float64), given.shape[0]
    require(given.shape == balanced.shape == (n, n), "the matrices are not square and of one size")
    require(
        logs.shape == (n,) and np.isfinite(logs).all(),
        "log_scaling has not one finite number for each row",
    )
    rows, columns = np.repeat(np.arange(n), np.diff(given.indptr)), given.indices
    stated = balanced[rows, columns] if given.nnz else balanced.data[:0]
    require(np.count_nonzero(stated) == balanced.nnz, "the balanced matrix has a new entry")
    with np.errstate(all="ignore"):
        shifts = logs[rows] - logs[columns]
        # In three equal steps, the product overflows only if its true value does.
        step = np.exp(shifts / 3)
        expected = given.data * step * step * step
        tiny = np.finfo(np.float64).tiny
        is_right = np.isclose(stated, expected, _BALANCE_ACCURACY, tiny, equal_nan=True)
        if (k := first_true(~is_right)) is not None:
            raise VerificationError(
                f"entry [{rows[k]}, {columns[k]}] is {stated[k]}, but the scaling gives "
                f"{expected[k]}"
            )
        imbalance = _block_imbalance(rows, columns, np.log(np.abs(given.data)) + shifts, n)
    require(
        abs(result.imbalance - imbalance) <= _BALANCE_ACCURACY,
        f"the imbalance is stated as {result.imbalance}, but it is {imbalance}",
    )


def _block_imbalance(
    rows: NDArray[Any], columns: NDArray[Any], log_sizes: NDArray[np.float64], n: int
) -> float:
    """Returns the largest imbalance of an irreducible block, without the diagonal."""
    count, block = components(DiGraph(rows, columns, num_vertices=n), strong=True)
    inside = (rows != columns) & (block[rows] == block[columns])
    rows, columns, log_sizes = rows[inside], columns[inside], log_sizes[inside]
    largest = np.full(count, -math.inf)
    np.maximum.at(largest, block[rows], log_sizes)
    shares = np.exp(log_sizes - largest[block[rows]])
    surplus = np.bincount(rows, shares, n) - np.bincount(columns, shares, n)
    # A block with entries has a total of at least 1, and one without has no imbalance.
    totals = np.maximum(np.bincount(block[rows], shares, count), 1)
    return float((np.bincount(block, np.abs(surplus), count) / totals).max(initial=0))


def _refuse_weight(weight: Attribute) -> None:
    if weight is not ...:
        raise InputError("this result was computed from the matrix as it is; leave out weight=")


def _as_sparse(matrix: ArrayLike | GraphLike) -> Any:
    """Returns a copy in double precision that stores each non-zero entry once."""
    from scipy.sparse import csr_array, issparse

    entries: Any = matrix if issparse(matrix) else np.ma.filled(np.ma.asarray(matrix), 0)
    require(len(entries.shape) == 2, "a balancing is of a matrix with rows and columns")
    copy = csr_array(entries.astype(np.complex128 if entries.dtype.kind == "c" else np.float64))
    copy.sum_duplicates()
    copy.eliminate_zeros()
    return copy

"""Osborne's matrix balancing."""

import math
import numbers
import reprlib
import sys
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Run, call_in_default_float_mode
from ._core import stream as _native
from ._errors import InputError
from ._graph import DiGraph, internals
from ._results import Result
from ._runtime import as_seed, start_run


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BalancedMatrix(Result):
    """The result of `balance`.

    Attributes
    ----------
    matrix
        ``D @ A @ inv(D)``: a NumPy array, or for sparse input a SciPy CSR array.
        An entry beyond the largest float overflows, with NumPy's warning.
    log_scaling
        The natural logs of the diagonal of D, which stay finite where `scaling` would not.
    imbalance
        The sum over i of ``abs(row_sum[i] - column_sum[i])``, as a share of the sum of all
        entries. Sums are of absolute values and leave out the diagonal. For a reducible matrix
        they are taken within each irreducible block, and this is the largest of any block.
    sweeps
        The number of passes over the matrix, or over the block that took the most.

    Examples
    --------
    >>> ck.balance([[0, 100], [1, 0]]).log_scaling.round(4)
    array([-1.1513,  1.1513])
    """

    matrix: Any
    log_scaling: NDArray[np.float64]
    imbalance: float
    sweeps: int

    @property
    def scaling(self) -> NDArray[np.float64]:
        """The diagonal of D."""
        return np.exp(self.log_scaling)

    def __eq__(self, other: object) -> bool:
        # Sparse matrices do not compare as arrays do.
        return (
            isinstance(other, BalancedMatrix)
            and np.array_equal(self.log_scaling, other.log_scaling)
            and type(self.matrix) is type(other.matrix)
            and not (self.matrix != other.matrix).sum()
        )

    def __repr__(self) -> str:
        return f"BalancedMatrix(size={len(self.log_scaling)}, imbalance={self.imbalance:.2g})"


def balance(
    matrix: ArrayLike,
    tolerance: float = 1e-8,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = False,
) -> BalancedMatrix:
    """Find a positive diagonal D for which each row of ``D A D^-1`` has the sum of its column.

    Sums are of absolute values. The balanced matrix has the eigenvalues of A, and the least sum of
    all matrices of its form. The work is done on logarithms, so entries may have any size.

    No such D exists if some non-zero entry lies on no cycle of non-zero entries, as in a triangular
    matrix. Each irreducible block is then balanced by itself, and the blocks are scaled against
    each other so that the entries between them do not grow, as far as D stays within the floats.

    Parameters
    ----------
    matrix
        A square array, nested list or SciPy sparse matrix, real or complex.
    tolerance
        The largest `BalancedMatrix.imbalance` to accept; at least 2**-52.
    seed
        Chooses the order of the rows in a sweep.
    threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    BalancedMatrix
        The matrix ``D A D^-1`` and the diagonal of D. The input is not changed.

    Raises
    ------
    InputError
        If the matrix is not square, has an entry that is NaN or infinite, or cannot be balanced to
        the tolerance in double precision.

    Examples
    --------
    >>> ck.balance([[1, 100], [1, 2]]).matrix.round(6)
    array([[ 1., 10.],
           [10.,  2.]])

    References
    ----------
    Altschuler and Parrilo, "Approximating min-mean-cycle for low-diameter graphs in near-optimal
    time and memory", arXiv:2004.03114, section 4.
    """
    limit, order = as_positive(tolerance, "tolerance"), as_seed(seed)
    if limit < sys.float_info.epsilon:
        raise _too_small(limit, f"one rounding error is up to {sys.float_info.epsilon:.2g}")
    with start_run(threads, progress, "balance") as run:
        return call_in_default_float_mode(partial(_balance, matrix, limit, order, run))


def _balance(matrix: Any, limit: float, seed: int, run: Run) -> BalancedMatrix:
    sparse = sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(matrix):
        _check_shape(matrix)
        balanced = sparse.csr_array(matrix, dtype=_wide_type(matrix), copy=True)
        balanced.sum_duplicates()
        entries, columns = balanced.data, balanced.indices
        rows = np.repeat(np.arange(balanced.shape[0]), np.diff(balanced.indptr))
    else:
        balanced = entries = _as_dense(matrix)
        rows, columns = np.ogrid[: len(entries), : len(entries)]

    costs = _costs(entries, rows, columns)
    if entries is balanced:
        found = _native.balance_matrix(costs, limit, seed, run)
    else:
        arcs = np.isfinite(costs)
        graph = DiGraph(rows[arcs], columns[arcs], costs[arcs], num_vertices=balanced.shape[0])
        found = _native.balance_stored(internals(graph).native, limit, seed, run)
    logs, imbalance, sweeps = found["log_scaling"], found["imbalance"], found["sweeps"]
    if not imbalance <= limit:
        raise _too_small(limit, f"the imbalance stays at {imbalance:.2g}")
    del costs  # Scaling a dense matrix needs as much memory again.
    _scale(entries, logs[rows] - logs[columns])
    return BalancedMatrix(matrix=balanced, log_scaling=logs, imbalance=imbalance, sweeps=sweeps)


def _too_small(limit: float, reason: str) -> InputError:
    return InputError(f"the tolerance {limit:g} is too small for double precision: {reason}")


def as_positive(value: Any, what: str) -> float:
    """Returns an accuracy as a positive, finite float, or raises `InputError`."""
    try:
        number = float(value) if isinstance(value, numbers.Real | Decimal) else math.nan
    except (OverflowError, ValueError):
        number = math.nan
    if not 0 < number < math.inf:
        raise InputError(f"{what} must be a positive, finite number, not {reprlib.repr(value)}")
    return number


def _check_shape(matrix: Any) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {matrix.shape}")


def _wide_type(matrix: Any) -> type:
    return np.complex128 if matrix.dtype.kind == "c" else np.float64


def _as_dense(matrix: Any) -> NDArray[Any]:
    """Returns a copy in double precision."""
    try:
        array = np.ma.filled(matrix, 0) if hasattr(matrix, "mask") else np.asarray(matrix)
        if array.dtype.kind not in "biufcO":
            raise TypeError
        copy: NDArray[Any] = np.array(array, dtype=_wide_type(array), order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"expected a matrix of numbers, not {reprlib.repr(matrix)}") from None
    _check_shape(copy)
    return copy


def _costs(entries: NDArray[Any], rows: NDArray[Any], columns: NDArray[Any]) -> NDArray[np.float64]:
    """Returns ``-log(abs(entry))``, and infinity on the diagonal, which no scaling changes."""
    with np.errstate(all="ignore"):
        costs: NDArray[np.float64] = np.abs(entries)
        if not np.isfinite(costs).all():
            place = np.unravel_index(np.isfinite(costs).argmin(), costs.shape)
            row, column = (np.broadcast_to(ends, costs.shape)[place] for ends in (rows, columns))
            raise InputError(f"entry [{row}, {column}] of the matrix is NaN or infinite")
        np.negative(np.log(costs, out=costs), out=costs)
    costs[rows == columns] = np.inf
    return costs


def _scale(entries: NDArray[Any], logs: NDArray[np.float64]) -> None:
    """Multiplies by exp(logs) in place, in steps that overflow only if the product does."""
    # A factor beyond e^1500 takes every non-zero double out of range, so clipping changes nothing.
    logs = np.clip(logs, -2000, 2000, out=logs)
    steps = 1 if np.abs(logs).max(initial=0) < 700 else 3
    factors = np.exp(np.divide(logs, steps, out=logs), out=logs)
    with np.errstate(under="ignore"):
        for _ in range(steps):
            entries *= factors

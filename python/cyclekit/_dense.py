"""Finds the arcs of a square matrix, in which entry [i, j] is the arc from i to j."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._numbers import first_true, keeps_subnormals


class DenseArcs(NamedTuple):
    """The arcs of a matrix, row by row."""

    sources: NDArray[np.intp]
    targets: NDArray[np.intp]
    weights: NDArray[Any]
    num_vertices: int


@keeps_subnormals
def dense_arcs(matrix: Any, absent: float = np.inf, *, zero_is_arc: bool = True) -> DenseArcs:
    """Returns the entries that are neither masked nor `absent`. Either infinity stands for both."""
    # Nested lists stay objects, so that integers beside an infinity stay exact.
    array = np.asarray(matrix, dtype=None if hasattr(matrix, "__array__") else object)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {array.shape}")
    if absent != absent:
        present = array == array
    elif absent in (np.inf, -np.inf):
        present = (array != np.inf) & (array != -np.inf)
    else:
        present = array != absent
    if not zero_is_arc:
        present &= array != 0
    if isinstance(matrix, np.ndarray) and hasattr(matrix, "mask"):
        present &= ~np.ma.getmaskarray(matrix)
    sources, targets = np.nonzero(present)
    weights = array[sources, targets]
    if (arc := first_true(weights != weights)) is not None:
        raise InputError(f"entry [{sources[arc]}, {targets[arc]}] of the matrix is NaN")
    return DenseArcs(sources, targets, weights, len(array))

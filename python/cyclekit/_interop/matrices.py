"""Adapters for square matrices, in which entry [i, j] is the arc from i to j."""

import operator
import reprlib
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._dense import dense_arcs
from .._errors import InputError
from .._numbers import first_true
from .table import EdgeTable, Request


def from_dense(matrix: Any, request: Request) -> EdgeTable:
    """Reads an array. Edges are numbered row by row, and an infinite or masked entry is none."""
    _check(matrix, "; for an array of edges, use DiGraph.from_edges or Graph.from_edges")
    arcs = dense_arcs(matrix, zero_is_arc=request.directed and request.zero_is_arc)
    table = EdgeTable(arcs.sources, arcs.targets, range(arcs.num_vertices), arcs.weights)
    if len(arcs.weights) == matrix.size:
        request.guesses += doubts_about_zeros(np.asarray(matrix))
    request.guesses += _doubts_about_edge_rows(np.asarray(matrix))
    return finish_matrix(table, request, takes_one_triangle=False)


def doubts_about_array(matrix: NDArray[Any]) -> list[str]:
    """Returns the warnings for a square array whose zeros count as arcs."""
    return doubts_about_zeros(matrix) + _doubts_about_edge_rows(matrix)


def _doubts_about_edge_rows(matrix: NDArray[Any]) -> list[str]:
    """Returns a warning if a small array looks like a cycle given as rows (u, v, weight)."""
    n = len(matrix)
    if n not in (3, 4) or matrix.dtype.kind not in "iuf":
        return []
    sources, targets, weights = (matrix[:, k].tolist() for k in range(3))
    ends = set(sources)
    is_cycle = ends == set(targets) and ends in (set(range(n)), set(range(1, n + 1)))
    if not is_cycle or any(map(operator.eq, sources, targets)) or set(weights) <= ends | {0, n}:
        return []
    return [
        "the array is read as a matrix, although its rows look like edges (u, v, weight); "
        "build the graph with from_edges or from_dense"
    ]


def doubts_about_zeros(matrix: NDArray[Any]) -> list[str]:
    """Returns a warning if a matrix whose zeros count as arcs looks like an adjacency matrix."""
    n = len(matrix)
    if n < 3 or np.count_nonzero(matrix.diagonal()):
        return []
    if not 0 < 2 * np.count_nonzero(matrix) <= n * (n - 1) or (abs(matrix) == np.inf).any():
        return []
    return [
        "most entries of the matrix are zero, and each is read as an arc of weight 0; pass "
        "DiGraph.from_dense(matrix, absent=0) if they stand for no arc, or "
        "DiGraph.from_dense(matrix) if they are arcs"
    ]


def from_sparse(matrix: Any, request: Request) -> EdgeTable:
    """Reads a SciPy matrix. Each stored entry is an edge, numbered as in ``matrix.tocoo()``."""
    _check(matrix, "")
    entries = matrix.tocoo()
    if not getattr(matrix, "has_canonical_format", False):
        summed = entries.tocsr()  # to SciPy, repeated entries stand for their sum
        if summed.nnz != entries.nnz:
            entries = summed.tocoo()
    n = matrix.shape[0]
    table = EdgeTable(entries.row, entries.col, range(n), entries.data)
    # A block is padded with zeros, and a stored False says that there is no edge.
    if getattr(matrix, "blocksize", (1, 1)) != (1, 1) or matrix.dtype.kind == "b":
        table = _select(table, entries.data != 0)
    zeros = np.flatnonzero(table.weights == 0)
    if n > 1 and np.count_nonzero(table.sources[zeros] == table.targets[zeros]) == n:
        request.guesses.append(
            "the whole diagonal holds stored zeros, as after setdiag(0), and each is read as a "
            "loop of weight 0; call eliminate_zeros() if they stand for no edge"
        )
    return finish_matrix(table, request, takes_one_triangle=True)


def finish_matrix(table: EdgeTable, request: Request, *, takes_one_triangle: bool) -> EdgeTable:
    """Turns a matrix's entries into the edges that the request asks for."""
    if request.needs_time or "time" in request.named():
        raise InputError("a matrix has no times; build a DiGraph with weights and times")
    request.refuse_names("a matrix")
    if request.weight is None:
        table.weights = None
    if request.directed:
        return table
    is_upper = table.sources <= table.targets
    if takes_one_triangle and (is_upper.all() or (table.sources >= table.targets).all()):
        return table
    _require_symmetry(table)
    return _select(table, is_upper)


def _check(matrix: Any, hint: str) -> None:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {matrix.shape}{hint}")
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"the matrix must hold real numbers, not {matrix.dtype}{hint}")


def _select(table: EdgeTable, keep: NDArray[np.bool_]) -> EdgeTable:
    weights = None if table.weights is None else table.weights[keep]
    return replace(table, sources=table.sources[keep], targets=table.targets[keep], weights=weights)


def _require_symmetry(table: EdgeTable) -> None:
    n = len(table.labels)
    rows, columns = table.sources.astype(np.int64), table.targets.astype(np.int64)
    places, mirrored = rows * n + columns, columns * n + rows
    order, mirror_order = np.argsort(places, kind="stable"), np.argsort(mirrored)
    differs = places[order] != mirrored[mirror_order]
    if table.weights is not None:
        here, there = table.weights[order], table.weights[mirror_order]
        differs |= (here != there) & ((here == here) | (there == there))  # NaN is refused later
    if (k := first_true(differs)) is not None:
        place = int(min(places[order[k]], mirrored[mirror_order[k]]))
        i, j = (reprlib.repr(table.labels[v]) for v in divmod(place, n))
        raise InputError(
            "this solver needs an undirected graph, but the matrix is not symmetric: entries "
            f"[{i}, {j}] and [{j}, {i}] differ; make it so, as by A + A.T, or build a Graph"
        )

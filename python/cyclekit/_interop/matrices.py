"""Adapters for square matrices, in which entry [i, j] is the arc from i to j."""

from typing import Any

import numpy as np

from .._errors import InputError
from .._graph import DiGraph, internals
from .table import EdgeTable, Request


def from_dense(matrix: Any, request: Request) -> EdgeTable:
    """Edges are numbered row by row. An infinite or masked entry is none."""
    _check(matrix, request, "; for an array of edges, use DiGraph.from_edges or Graph.from_edges")
    if not request.zero_is_edge:
        matrix = np.ma.masked_array(matrix, mask=np.asarray(matrix) == 0)
    arcs = DiGraph.from_dense(matrix)
    weights = None if request.weight is None else internals(arcs).weights
    table = EdgeTable(arcs.sources, arcs.targets, arcs.labels, weights)
    if request.directed:
        return table
    upper = _upper_triangle(table, None if weights is None else weights.values)
    return EdgeTable(
        arcs.sources[upper], arcs.targets[upper], arcs.labels, weights and weights.take(upper)
    )


def from_sparse(matrix: Any, request: Request) -> EdgeTable:
    """Each stored entry is an edge, numbered as in ``matrix.tocoo()``."""
    _check(matrix, request, "")
    entries = matrix.tocoo()
    if not getattr(matrix, "has_canonical_format", False):
        summed = entries.tocsr()  # to SciPy, repeated entries stand for their sum
        if summed.nnz != entries.nnz:
            entries = summed.tocoo()
    sources, targets, labels = entries.row, entries.col, range(matrix.shape[0])
    weights = None if request.weight is None else entries.data
    table = EdgeTable(sources, targets, labels, weights)
    if request.directed or (sources <= targets).all() or (sources >= targets).all():
        return table
    upper = _upper_triangle(table, weights)
    return EdgeTable(
        sources[upper], targets[upper], labels, None if weights is None else weights[upper]
    )


def _check(matrix: Any, request: Request, hint: str) -> None:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {matrix.shape}{hint}")
    if matrix.dtype.kind not in "biufO":
        raise InputError(f"the matrix must hold real numbers, not {matrix.dtype}{hint}")
    if request.time is not None:
        raise InputError("a matrix has no times; build a DiGraph with weights and times")
    request.refuse_names("a matrix")


def _upper_triangle(table: EdgeTable, values: Any) -> Any:
    """The positions of the entries on and above the diagonal, if those below mirror them."""
    n = len(table.labels)
    rows, columns = table.sources.astype(np.int64), table.targets.astype(np.int64)
    places, mirrored = rows * n + columns, columns * n + rows
    order, mirror_order = np.argsort(places, kind="stable"), np.argsort(mirrored)
    differs = places[order] != mirrored[mirror_order]
    if values is not None:
        here, there = values[order], values[mirror_order]
        differs |= (here != there) & ((here == here) | (there == there))  # NaN is refused later
    for k in np.flatnonzero(differs)[:1]:
        i, j = divmod(int(min(places[order[k]], mirrored[mirror_order[k]])), n)
        raise InputError(
            "this solver needs an undirected graph, but the matrix is not symmetric: entries "
            f"[{i}, {j}] and [{j}, {i}] differ; make it so, as by A + A.T, or build a Graph"
        )
    return np.flatnonzero(rows <= columns)

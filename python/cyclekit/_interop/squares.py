"""Tells a square table of weights from a list of edges, and reads it with its labels and gaps."""

import math
import numbers
import reprlib
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._vertices import is_nan
from .labels import as_text
from .matrices import doubts_about_zeros, finish_matrix
from .table import EdgeTable, Request
from .text_numbers import parse_number

# A row of more cells than source, target, weight and time is no edge.
MOST_EDGE_CELLS = 4

GAP_MARKS = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "#n/a"}
MARGIN_NAMES = {"all", "total", "totals", "sum", "grand total"}


def is_square_table(row_labels: Sequence[Any], column_labels: Sequence[Any]) -> bool:
    """Returns whether the rows and the columns have the same labels, in any order."""
    if not 0 < len(row_labels) == len(column_labels):
        return False
    return set(row_labels) == set(column_labels) or _texts(row_labels) == _texts(column_labels)


def share_most_labels(row_labels: Sequence[Any], column_labels: Sequence[Any]) -> bool:
    """Returns whether distinct row labels overlap with the columns', as in a pivoted edge list."""
    rows, columns = _texts(row_labels), _texts(column_labels)
    shared = len(rows & columns)
    return (
        len(rows) == len(row_labels) and shared > 0 and 2 * shared >= min(map(len, (rows, columns)))
    )


def _texts(labels: Sequence[Any]) -> set[str]:
    return set(map(as_text, labels))


def is_entry(cell: Any) -> bool:
    """Returns whether a cell may stand in a matrix: it is a number, or None for a gap."""
    return cell is None or isinstance(cell, numbers.Number | np.bool_)


def has_fractional_ends(rows: Sequence[Sequence[Any]]) -> bool:
    """Returns whether the first two columns of entries hold what cannot number a vertex.

    Fractional numbers make good labels only if each is the end of several edges.
    """
    ends = [cell for row in rows for cell in row[:2]]
    if any(cell is None or is_nan(cell) or abs(cell) == math.inf for cell in ends):
        return True
    sources, targets = set(ends[0::2]), set(ends[1::2])
    is_fractional = any(not isinstance(cell, complex) and cell != int(cell) for cell in ends)
    return is_fractional and (sources != targets or _has_constant_diagonal(rows))


def looks_like_matrix(rows: Sequence[Sequence[Any]]) -> bool:
    """Returns whether a small square of whole numbers is more like a matrix than like edges."""
    n = len(rows)
    ends = {cell for row in rows for cell in row[:2]}
    if len(ends) > n + 1 or any(isinstance(end, numbers.Real) and end < 0 for end in ends):
        return True  # as edges, the rows would not even be connected, or have negative ends
    is_symmetric = all(rows[i][j] == rows[j][i] for i in range(n) for j in range(i))
    is_binary = {cell for row in rows for cell in row} <= {0, 1}
    return n > 2 and (is_symmetric or is_binary or _has_constant_diagonal(rows))


def _has_constant_diagonal(rows: Sequence[Sequence[Any]]) -> bool:
    return {row[k] for k, row in enumerate(rows)} in ({0}, {1})


def from_cells(
    row_labels: Sequence[Hashable],
    column_labels: Sequence[Hashable],
    cells: NDArray[Any],
    request: Request,
) -> EdgeTable:
    """Reads a table in which the cell of row u and column v is the arc from u to v.

    A cell that is empty, NaN or infinite is no arc. The vertices are the rows, and then any columns
    that are not among them.
    """
    labels, vertex_of_column = _match_labels(row_labels, column_labels)
    order = np.argsort(vertex_of_column)
    cells = cells[:, order]
    if cells.dtype.kind not in "biuf":
        cells = np.frompyfunc(_entry_or_nan, 1, 1)(cells.astype(object))
    present = (cells == cells) & (cells != np.inf) & (cells != -np.inf)
    if not (request.directed and request.zero_is_arc):
        present &= cells != 0
    sources, columns = np.nonzero(present)
    table = EdgeTable(sources, vertex_of_column[order][columns], labels, cells[sources, columns])
    if present.all() and len(labels) == min(cells.shape) and cells.dtype.kind != "O":
        request.guesses += doubts_about_zeros(cells)
    if as_text(row_labels[-1]).lower() in MARGIN_NAMES and row_labels[-1] == column_labels[-1]:
        request.guesses.append(
            f"the last row and column, {reprlib.repr(row_labels[-1])}, are read as a vertex; "
            "drop them if they hold totals"
        )
    return finish_matrix(table, request, takes_one_triangle=True)


def _match_labels(
    row_labels: Sequence[Hashable], column_labels: Sequence[Hashable]
) -> tuple[list[Hashable], NDArray[np.intp]]:
    """Returns the labels of all vertices, and each column's vertex."""
    labels = list(row_labels)
    by_value = {label: vertex for vertex, label in enumerate(labels)}
    by_text = {as_text(label): vertex for vertex, label in enumerate(labels)}
    vertices = []
    for label in column_labels:
        vertex = by_value.get(label, by_text.get(as_text(label), len(labels)))
        if vertex == len(labels):
            by_value[label] = vertex
            labels.append(label)
        vertices.append(vertex)
    if len(set(vertices)) < len(vertices):
        repeated = labels[int(np.bincount(vertices).argmax())]
        raise InputError(f"two columns of the matrix have the label {reprlib.repr(repeated)}")
    return labels, np.array(vertices, dtype=np.intp)


def _entry_or_nan(cell: Any) -> Any:
    if isinstance(cell, str):
        return math.nan if cell.strip().lower() in GAP_MARKS else parse_number(cell)
    return math.nan if cell is None or is_nan(cell) else cell

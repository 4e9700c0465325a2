"""Splits edge tuples into columns, and says what is wrong with those that have another form."""

import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ._errors import InputError


def edge_columns(edges: Any, directed: bool) -> list[Any]:
    """Returns the columns of edge tuples: both ends, and the weights and times if there are any."""
    names = ("u", "v", "weight", "time") if directed else ("u", "v", "weight")
    form = f"(u, v) or up to ({', '.join(names)})"
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"expected edges of the form {form}, not {type(edges).__name__}")
    is_table = type(edges) is np.ndarray and edges.ndim == 2 and 2 <= edges.shape[1] <= len(names)
    if is_table and isinstance(edges, np.ndarray) and edges.dtype.kind == "i":
        return list(edges.T)
    rows = edges.tolist() if isinstance(edges, np.ndarray) else list(edges)
    if not rows:
        return [[], []]
    if not set(map(type, rows)) <= {tuple, list} or len(set(map(len, rows))) > 1:
        for edge, row in enumerate(rows):
            if isinstance(row, str | bytes) or not isinstance(row, Sequence | np.ndarray):
                raise InputError(f"edge {edge}: expected {form}, not {reprlib.repr(row)}")
            if len(row) != len(rows[0]):
                raise InputError(
                    f"edge {edge}: {reprlib.repr(row)} has {len(row)} entries, "
                    f"but edge 0 has {len(rows[0])}; lists of successors go in a dict"
                )
    if not 2 <= len(rows[0]) <= len(names):
        raise InputError(f"edge 0: expected {form}, not {reprlib.repr(rows[0])}")
    return [[row[k] for row in rows] for k in range(len(rows[0]))]

"""Checks of the claims that a graph has no cycle, or no negative one."""

import reprlib
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._graph import DiGraph, internals, subgraph
from .._mean import min_mean_cycle
from .._results import Cycle
from .._text import show_cycle
from .common import check, require


def _as_matrix(graph: DiGraph) -> Any:
    """Returns the arcs for SciPy, which searches them with none of the solvers' code."""
    from scipy.sparse import csr_matrix

    arcs = np.ones(graph.num_edges, dtype=bool), (graph.sources, graph.targets)
    return csr_matrix(arcs, shape=(graph.num_vertices,) * 2)


def has_cycle(graph: DiGraph) -> bool:
    """Returns whether some arc lies within a strong component."""
    from scipy.sparse.csgraph import connected_components

    if not graph.num_edges:
        return False
    _, component = connected_components(_as_matrix(graph), connection="strong")
    return bool(np.any(component[graph.sources] == component[graph.targets]))


def check_negative_cycle(graph: DiGraph, cycle: Cycle | None, start: Hashable) -> None:
    """Checks what `negative_cycle` returned for this start, which is None for the whole graph."""
    is_reached = np.full(graph.num_vertices, start is None)
    if start is not None:
        from scipy.sparse.csgraph import breadth_first_order

        require(start in graph.labels, f"the source {reprlib.repr(start)} is not a vertex")
        order, _ = breadth_first_order(_as_matrix(graph), internals(graph).vertex_of(start))
        is_reached[order] = True
    if cycle is not None:
        check(cycle, graph, ..., ...)
        require(is_reached[graph.sources[cycle.edge_ids[0]]], "the source cannot reach the cycle")
    elif has_cycle(reached := subgraph(graph, np.flatnonzero(is_reached[graph.sources]))):
        # The proof is a least mean of at least 0. The solver only supplies its potentials.
        check(least := min_mean_cycle(reached, progress=None), reached, ..., ...)
        require(least.optimal, "the least cycle mean could not be proven")
        require(least.exact >= 0, f"the cycle {show_cycle(least.vertices, most=8)} is negative")

"""Which vertices reach which. SciPy does the searches, so they share no code with the solvers."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._graph import BaseGraph

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


def _as_matrix(graph: BaseGraph) -> "csr_matrix":
    from scipy.sparse import csr_matrix

    arcs = np.ones(graph.num_edges), (graph.sources, graph.targets)
    return csr_matrix(arcs, shape=(graph.num_vertices,) * 2)


def components(graph: BaseGraph, *, strong: bool) -> tuple[int, NDArray[np.int32]]:
    """Returns the number of strong or of connected components, and each vertex's component."""
    from scipy.sparse.csgraph import connected_components

    if not graph.num_edges:
        return graph.num_vertices, np.arange(graph.num_vertices, dtype=np.int32)
    count, component = connected_components(_as_matrix(graph), strong, "strong")
    return int(count), component


def arcs_on_cycles(graph: BaseGraph) -> NDArray[np.bool_]:
    """Returns for each arc whether it lies on a cycle, and so within a strong component."""
    _, component = components(graph, strong=True)
    is_inner: NDArray[np.bool_] = component[graph.sources] == component[graph.targets]
    return is_inner


def reached_from(graph: BaseGraph, start: int) -> NDArray[np.bool_]:
    """Returns for each vertex whether a path of arcs leads to it from `start`."""
    from scipy.sparse.csgraph import breadth_first_order

    is_reached = np.zeros(graph.num_vertices, dtype=bool)
    is_reached[breadth_first_order(_as_matrix(graph), start, return_predecessors=False)] = True
    return is_reached

"""The cycles that explain a vertex set: why each vertex was cut, or why no cut is possible."""

from itertools import pairwise

import numpy as np

from ..._core import Run
from ..._core import vertex_sets as native
from ..._errors import InfeasibleError, InputError
from ..._graph import BaseGraph, DiGraph, internals
from ..._interop import Attribute, GraphLike
from ..._results import Cycle, DescribedCycle, abbreviate, directed_cycle, undirected_cycle
from ..._vertices import Ids
from ..broken import cycles_broken_by
from .arguments import as_stored, as_vertex_ids
from .result import FeedbackVertexSet


def require_feasible(graph: BaseGraph, protected: Ids, run: Run) -> None:
    """Raises `InfeasibleError` if some cycle has only protected vertices."""
    is_directed = isinstance(graph, DiGraph)
    found = native.protected_cycle(internals(graph).native, is_directed, protected, run)
    for cycle in filter(None, _as_cycles(graph, found)):
        message = f"the protected vertices form a cycle through {abbreviate(cycle.vertices)}"
        raise InfeasibleError(message, cycle, cycle.vertices)


def cut_vertices(graph: BaseGraph, cut: FeedbackVertexSet) -> Ids:
    """Returns the numbers of a cut's vertices, or raises `InputError` if it is another graph's."""
    mismatch = "the cut is not one of this graph"
    if isinstance(graph, DiGraph) == (cut.order is None):
        raise InputError(f"{mismatch}: only one of the two is directed")
    if cut.order is not None and len(cut) + len(cut.order) != graph.num_vertices:
        raise InputError(f"{mismatch}: its vertices differ")
    return as_vertex_ids(graph, cut.vertices, mismatch)


def cycles_of_vertices(graph: BaseGraph, cut: Ids, asked: Ids, run: Run) -> list[Cycle | None]:
    """Returns the broken cycles of some of a cut's vertices."""
    is_directed = isinstance(graph, DiGraph)
    found = native.broken_cycles(internals(graph).native, is_directed, cut, asked, run)
    return _as_cycles(graph, found)


@cycles_broken_by.register
def _of_vertex_set(
    cut: FeedbackVertexSet, graph: GraphLike, weight: Attribute, run: Run
) -> list[Cycle | None]:
    stored = as_stored(graph, weight)
    vertices = cut_vertices(stored, cut)
    return cycles_of_vertices(stored, vertices, vertices, run)


def _as_cycles(graph: BaseGraph, found: "native.Cycles") -> list[Cycle | None]:
    edge_ids = found["edge_ids"]
    signs = np.where(graph.sources[edge_ids] == found["vertices"], 1, -1).astype(np.int8)

    def cycle(part: slice) -> Cycle:
        if isinstance(graph, DiGraph):
            return directed_cycle(graph, edge_ids[part], DescribedCycle)
        return undirected_cycle(graph, edge_ids[part], signs[part])

    return [
        cycle(slice(start, end)) if start < end else None
        for start, end in pairwise(found["offsets"].tolist())
    ]

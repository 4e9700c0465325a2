"""Makes copies of a graph that have other weights or labels, or only some of its edges."""

from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._graph import BaseGraph

G = TypeVar("G", bound="BaseGraph")


def replaced(graph: G, **changes: Any) -> G:
    """Returns a copy of the graph in which some entries of the pickled state are changed."""
    copy = type(graph).__new__(type(graph))
    copy.__setstate__(graph.__getstate__() | changes)
    return copy


def subgraph(graph: G, edge_ids: NDArray[Any]) -> G:
    """Returns a graph with the same vertices and only these edges."""
    data = graph._data
    return replaced(
        graph,
        sources=data.sources[edge_ids],
        targets=data.targets[edge_ids],
        weights=tuple(data.weights.take(edge_ids)),
        times=data.times and tuple(data.times.take(edge_ids)),
        keys=data.keys and [data.keys[edge] for edge in edge_ids.tolist()],
        rows=None if data.rows is None else data.rows[edge_ids],
    )


def merged(graph: G, dropped: NDArray[Any]) -> G:
    """Returns the graph without edges that repeat others. Its `edge_rows` say which are left."""
    if not len(dropped):
        return graph
    kept = np.delete(np.arange(graph.num_edges, dtype=np.int32), dropped)
    result = subgraph(graph, kept)
    result._data.rows = graph.edge_rows[kept]
    return result

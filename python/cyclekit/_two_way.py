"""Two-way arcs: edges that an undirected input lists once in each direction."""

import numpy as np

from . import _core
from ._graph import BaseGraph, internals
from ._graph_copies import merged
from ._vertices import Ids

__all__ = ["merged", "mostly_two_way", "twin_edges", "without_loops"]


def twin_edges(graph: BaseGraph, by_weight: bool = True) -> Ids:
    """Pairs off opposite edges, and returns the later edge of each pair in rising order.

    Two loops at one vertex are opposite too. With `by_weight`, twins must have equal weights.
    """
    return _core.twin_edges(internals(graph).native, by_weight)


def without_loops(graph: BaseGraph, edge_ids: Ids) -> Ids:
    """Returns those of the edges that are not loops."""
    kept: Ids = edge_ids[graph.sources[edge_ids] != graph.targets[edge_ids]]
    return kept


def mostly_two_way(graph: BaseGraph, twins: Ids) -> bool:
    """Returns whether most edges, loops aside, have a twin. A single pair is no such pattern."""
    if len(twins) < 2:
        return False
    pairs = len(without_loops(graph, twins))
    return pairs >= 2 and 4 * pairs > int(np.count_nonzero(graph.sources != graph.targets))

"""Shows what an input is read as."""

import numpy as np

from cyclekit._graph import internals
from cyclekit._interop import as_digraph, as_graph


def weighted_edges(graph):
    edges = internals(graph).edges_of(np.arange(graph.num_edges))
    return [(*edge, weight) for edge, weight in zip(edges, graph.weights.tolist(), strict=True)]


def arcs(graph, **options):
    return weighted_edges(as_digraph(graph, **options))


def edges(graph, **options):
    return weighted_edges(as_graph(graph, **options))

"""Turns whatever a solver is given into a graph."""

from collections.abc import Hashable
from types import EllipsisType
from typing import Any

import numpy as np

from .._errors import InputError
from .._graph import DiGraph, Graph

# The attribute or column to read: a name, None for unit values, or ... for the usual one.
Attribute = Hashable | EllipsisType | None


def as_digraph(
    graph: Any, weight: Attribute = ..., time: Attribute = None, *, zero_is_arc: bool = True
) -> DiGraph:
    """The directed graph that a solver's first argument stands for.

    Ratio solvers pass ``time=...``. `zero_is_arc` says what a zero in a square array means.
    """
    if isinstance(graph, Graph):
        raise InputError("this solver needs a directed graph; build a DiGraph")
    if isinstance(graph, np.ndarray):
        graph = DiGraph.from_dense(graph)
        if not zero_is_arc:
            graph = graph._subgraph(np.flatnonzero(graph.weights))
    elif not isinstance(graph, DiGraph):
        graph = DiGraph.from_edges(graph)
    directed: DiGraph = graph
    return directed._replace(weights=None) if weight is None else directed


def as_graph(graph: Any, weight: Attribute = ...) -> Graph:
    """The undirected graph that a solver's first argument stands for."""
    if isinstance(graph, DiGraph):
        raise InputError(
            "this solver needs an undirected graph; build a Graph, or read with directed=False"
        )
    undirected = graph if isinstance(graph, Graph) else Graph.from_edges(graph)
    return undirected._replace(weights=None) if weight is None else undirected

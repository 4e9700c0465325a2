"""Turns whatever a solver is given into a graph.

Each adapter describes another library's object as an `EdgeTable`. Objects are recognised by the
names of their classes, so no library is imported here.
"""

import os
from collections.abc import Callable
from typing import Any

import numpy as np

from .._errors import InputError
from .._graph import BaseGraph, DiGraph, Graph, replaced
from . import frames, graphs, matrices
from .protocols import GraphLike
from .table import Attribute, EdgeTable, Request

__all__ = ["Attribute", "GraphLike", "as_digraph", "as_graph"]

_ADAPTERS: dict[tuple[str, str], Callable[[Any, Request], EdgeTable]] = {
    ("networkx", "Graph"): graphs.from_networkx,
    ("igraph", "Graph"): graphs.from_igraph,
    ("rustworkx", "PyGraph"): graphs.from_rustworkx,
    ("rustworkx", "PyDiGraph"): graphs.from_rustworkx,
    ("numpy", "ndarray"): matrices.from_dense,
    ("scipy", "sparray"): matrices.from_sparse,
    ("scipy", "spmatrix"): matrices.from_sparse,
    ("pandas", "DataFrame"): frames.from_pandas,
    ("polars", "DataFrame"): frames.from_polars,
    ("polars", "LazyFrame"): frames.from_polars,
}


def as_digraph(
    graph: GraphLike, weight: Attribute = ..., time: Attribute = None, *, zero_is_arc: bool = True
) -> DiGraph:
    """The directed graph that a solver's first argument stands for.

    Ratio solvers pass ``time=...``. `zero_is_arc` says what a zero in a square array means.
    """
    if isinstance(graph, DiGraph) and weight is ... and (time is None or time is ...):
        return graph
    directed: DiGraph = _convert(graph, Request(True, weight, time, zero_is_arc))
    return directed


def as_graph(graph: GraphLike, weight: Attribute = ...) -> Graph:
    """The undirected graph that a solver's first argument stands for."""
    if isinstance(graph, Graph) and weight is ...:
        return graph
    undirected: Graph = _convert(graph, Request(False, weight, None, zero_is_edge=False))
    return undirected


def _convert(graph: Any, request: Request) -> Any:
    for base in type(graph).__mro__:
        if adapter := _ADAPTERS.get((base.__module__.partition(".")[0], base.__name__)):
            return adapter(graph, request).build(request.directed)
    if isinstance(graph, BaseGraph):
        request.check_direction(
            isinstance(graph, DiGraph),
            to_directed="build a DiGraph, with an arc each way if that is what an edge means",
            to_undirected="build a Graph, or read with directed=False",
        )
        request.refuse_names(f"a {type(graph).__name__}")
    else:
        _refuse_non_edges(graph)
        request.refuse_names("a list of edges")
        graph = (DiGraph if request.directed else Graph).from_edges(graph)
    return replaced(graph, weights=None) if request.weight is None else graph


def _refuse_non_edges(graph: object) -> None:
    if isinstance(graph, str | os.PathLike):
        raise InputError("expected a graph, not a file's name; pass ck.read(path)")
    if isinstance(graph, dict):  # its keys could pass for edges, and the weights would be lost
        raise InputError("expected a graph, not a dict; pass a list of (u, v, weight) tuples")
    if not np.iterable(graph):
        raise InputError(
            "expected a stored graph, a list of edge tuples, a square matrix or a data frame, "
            f"not {type(graph).__name__}"
        )

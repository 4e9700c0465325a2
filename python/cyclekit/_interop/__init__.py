"""Turns whatever a solver is given into a graph.

Each adapter describes one kind of input as an `EdgeTable`, and notes its doubts in the `Request`.
Objects of other libraries are recognised by the names of their classes, so none is imported.
"""

import contextlib
import inspect
import os
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .._doubts import doubts_about_labels
from .._errors import InputError
from .._graph import (
    BaseGraph,
    DiGraph,
    Graph,
    check_two_way,
    from_plain_tuples,
    internals,
    reads_tables,
)
from .._graph_copies import replaced
from .._numbers import EdgeError, TooWideError, as_numbers, keeps_subnormals
from .._two_way import merged, mostly_two_way, twin_edges, without_loops
from . import frames, graphs, mappings, matrices, rows
from .labels import doubts_about_blanks, doubts_about_spelling
from .protocols import GraphLike
from .squares import MOST_EDGE_CELLS
from .table import Attribute, EdgeTable, Request, UndirectedInputError

__all__ = [
    "Attribute",
    "GraphLike",
    "Request",
    "as_digraph",
    "as_either_graph",
    "as_graph",
    "as_wide_digraph",
    "as_wide_either_graph",
    "convert",
    "warn_of",
]

G = TypeVar("G", bound=BaseGraph)
Adapter = Callable[[Any, Request], EdgeTable]


def _from_numpy(array: Any, request: Request) -> EdgeTable:
    return (frames.from_records if array.dtype.names else matrices.from_dense)(array, request)


# The keys are the package and the name of a class, or of one of its bases.
_ADAPTERS: dict[tuple[str, str], Adapter] = {
    ("networkx", "Graph"): graphs.from_networkx,
    ("networkx", "OutEdgeView"): graphs.from_networkx_edges,
    ("networkx", "OutEdgeDataView"): graphs.from_networkx_edges,
    ("igraph", "Graph"): graphs.from_igraph,
    ("rustworkx", "PyGraph"): graphs.from_rustworkx,
    ("rustworkx", "PyDiGraph"): graphs.from_rustworkx,
    ("rdkit", "Mol"): graphs.from_rdkit,
    ("numpy", "ndarray"): _from_numpy,
    ("scipy", "sparray"): matrices.from_sparse,
    ("scipy", "spmatrix"): matrices.from_sparse,
    ("scipy", "_spbase"): matrices.from_sparse,  # a DOK matrix is a dict too
    ("pandas", "DataFrame"): frames.from_pandas,
    ("pandas", "Series"): frames.from_pandas_series,
    ("polars", "DataFrame"): frames.from_polars,
    ("polars", "LazyFrame"): frames.from_polars,
    ("pyarrow", "Table"): frames.from_arrow,
    ("pyarrow", "RecordBatch"): frames.from_arrow,
}


def as_digraph(
    graph: GraphLike, weight: Attribute = ..., time: Attribute = None, *, zero_is_arc: bool = True
) -> DiGraph:
    """Returns the directed graph that a solver's first argument stands for.

    Ratio solvers pass ``time=...``. `zero_is_arc` says what a zero in a dense matrix means.
    """
    if weight is ... and (time is None or time is ...):
        if isinstance(graph, DiGraph):
            return graph
        is_sequence = type(graph) is list or type(graph) is tuple
        if is_sequence and (plain := _from_plain_tuples(DiGraph, graph)) is not None:
            return plain
    request = Request(True, weight, time, needs_time=time is not None, zero_is_arc=zero_is_arc)
    directed: DiGraph = _read(graph, request)
    return directed


def as_graph(graph: GraphLike, weight: Attribute = ...) -> Graph:
    """Returns the undirected graph that a solver's first argument stands for."""
    if weight is ...:
        if isinstance(graph, Graph):
            return graph
        if type(graph) is list or type(graph) is tuple:
            if (plain := _from_plain_tuples(Graph, graph)) is not None:
                if len(twins := twin_edges(plain)) and mostly_two_way(plain, twins):
                    warn_of([_two_way_warning("from_edges")])
                return plain
        elif _adapter_for(cast(type, type(graph))) is graphs.from_rdkit:
            return graphs.unweighted_molecule(graph)
    undirected: Graph = _read(graph, Request(False, weight))
    return undirected


def as_either_graph(
    graph: GraphLike, weight: Attribute = ..., *, zero_is_arc: bool = True
) -> DiGraph | Graph:
    """Returns a directed graph, unless the input says that it is undirected."""
    with contextlib.suppress(UndirectedInputError):
        return as_digraph(graph, weight, zero_is_arc=zero_is_arc)
    return as_graph(graph, weight)


def as_wide_either_graph(
    graph: GraphLike, weight: Attribute = ...
) -> tuple[DiGraph | Graph, NDArray[np.object_] | None]:
    """Does what `as_wide_digraph` does, unless the input says that it is undirected."""
    with contextlib.suppress(UndirectedInputError):
        return as_wide_digraph(graph, weight)
    return _read_wide(graph, Request(False, weight))


def as_wide_digraph(
    graph: GraphLike, weight: Attribute = ...
) -> tuple[DiGraph, NDArray[np.object_] | None]:
    """Does what `as_digraph` does, but also for exact weights that do not fit in int64.

    If they do not, the graph has unit weights and the second value holds each arc's weight as a
    Fraction. Otherwise the second value is None.
    """
    return _read_wide(graph, Request(True, weight))


@keeps_subnormals
def _read_wide(graph: GraphLike, request: Request) -> tuple[Any, NDArray[np.object_] | None]:
    if isinstance(graph, BaseGraph):
        return _read(graph, request), None
    table, wide = _tabulate(graph, request), None
    try:
        table.weights = None if table.weights is None else as_numbers(table.weights)
    except TooWideError as error:
        wide = np.fromiter((Fraction(*ratio) for ratio in error.ratios), dtype=object)
        table.weights = None
    except EdgeError:
        pass  # building the graph raises this again, with the edge's labels
    return _build_and_warn(table, request), wide


@reads_tables
@keeps_subnormals
def _read_table(frame: Any, directed: bool, **choices: Any) -> Any:
    """Does the work of `from_frame`."""
    request = Request(directed, **choices)
    if request.two_way is not None:
        check_two_way(request.two_way)
    table = None if isinstance(frame, BaseGraph) else _tabulate(frame, request)
    if table is None or (request.names_ends and table.form != "table"):
        raise InputError(f"expected a table with named columns, not this {type(frame).__name__}")
    return _build_and_warn(table, request)


@keeps_subnormals
def convert(
    content: Any, request: Request, prepare: Callable[[EdgeTable], None] = lambda table: None
) -> DiGraph | Graph:
    """Returns the graph that a file's content stands for. Doubts are left in the request.

    `prepare` may change the table of edges before the graph is built from it.
    """
    table = _tabulate(content, request)
    prepare(table)
    graph: DiGraph | Graph = _build(table, request)
    request.guesses += doubts_about_spelling(table.labels)
    return graph


def warn_of(guesses: list[str]) -> None:
    """Warns of each guess, at the line outside this package that called it."""
    if not guesses:
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("cyclekit."):
        frame, level = frame.f_back, level + 1
    for guess in guesses:
        warnings.warn(guess, stacklevel=level)


def _from_plain_tuples(kind: type[G], edges: Any) -> G | None:
    """Takes the quick path for a list of edges, unless its few rows may be those of a matrix."""
    if 0 < len(edges) <= MOST_EDGE_CELLS and rows.may_be_matrix(edges):
        return None
    graph = from_plain_tuples(kind, edges)
    if graph is not None:
        first = edges[0]
        if type(first[0]) is str:
            warn_of(doubts_about_spelling(internals(graph).labels))
        if len(first) == 3 and first[2] == 0:
            warn_of(rows.doubts_about_keys(edges))
    return graph


@keeps_subnormals
def _read(graph: Any, request: Request) -> Any:
    if not isinstance(graph, BaseGraph):
        return _build_and_warn(_tabulate(graph, request), request)
    request.check_direction(
        isinstance(graph, DiGraph),
        to_directed="build a DiGraph, with an arc each way if that is what an edge means",
        to_undirected="build a Graph, or read with directed=False",
    )
    request.refuse_names(f"a {type(graph).__name__}")
    return replaced(graph, weights=None) if request.weight is None else graph


@lru_cache(maxsize=64)
def _adapter_for(kind: type) -> Adapter:
    for base in kind.__mro__:
        if adapter := _ADAPTERS.get((base.__module__.partition(".")[0], base.__name__)):
            return adapter
    return mappings.from_mapping if issubclass(kind, Mapping) else _from_iterable


def _from_iterable(edges: Any, request: Request) -> EdgeTable:
    if isinstance(edges, str | os.PathLike):
        raise InputError("expected a graph, not a file's name; pass ck.read(path)")
    if isinstance(edges, bytes) or not np.iterable(edges):
        raise InputError(
            "expected a stored graph, a list of edge tuples, a mapping, a square matrix or a data "
            f"frame, not {type(edges).__name__}"
        )
    return rows.from_rows(edges, request)


def _tabulate(graph: Any, request: Request) -> EdgeTable:
    kind: type = type(graph)
    table = _adapter_for(kind)(graph, request)
    table.read_text()
    return table


def _build_and_warn(table: EdgeTable, request: Request) -> Any:
    graph = _build(table, request)
    doubts = doubts_about_spelling(table.labels) or doubts_about_blanks(table)
    if table.form == "table" and not doubts:
        doubts = doubts_about_labels(table.labels, table.sources, table.targets)
    warn_of(request.guesses + doubts)
    return graph


def _build(table: EdgeTable, request: Request) -> Any:
    """Builds the graph, and settles what becomes of opposite edges if it is undirected."""
    graph = table.build(request.directed)
    if request.directed or table.form == "graph" or request.two_way == "keep":
        return graph
    twins = twin_edges(graph)
    if request.two_way is None and table.form != "mapping":
        if mostly_two_way(graph, twins):
            request.guesses.append(
                _two_way_warning("from_frame" if table.form == "table" else "from_edges")
            )
        return graph
    graph = merged(graph, twins)
    if table.weights is not None and len(rest := without_loops(graph, twin_edges(graph, False))):
        request.guesses.append(
            f"{internals(graph).name_edge(int(rest[0]))} is listed in the other direction with "
            "another weight, so the two are kept as parallel edges"
        )
    return graph


def _two_way_warning(builder: str) -> str:
    return (
        "most edges are listed both ways, and each two-way pair is read as two parallel edges; "
        f"choose with two_way='merge' or two_way='keep' in Graph.{builder}"
    )

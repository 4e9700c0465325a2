"""Checks a negative cycle, and the claims that a graph has no cycle or no negative one."""

import reprlib
from collections.abc import Hashable

import numpy as np

from .._errors import NoCycleError, VerificationError
from .._graph import DiGraph, Graph, internals
from .._graph_copies import subgraph
from .._implicit import ImplicitDiGraph, blocks
from .._interop import Attribute, GraphLike, as_digraph, as_either_graph
from .._mean import min_mean_cycle
from .._numbers import first_true
from .._results import Cycle, DescribedCycle, directed_cycle
from .._text import counted, show_cycle
from .common import check, require
from .cycle_lists import checked_undirected_cycles
from .mean import check_stored, checked_cycle
from .reach import arcs_on_cycles, components, reached_from

_SHOWN_VERTICES = 8
_HAS_CYCLE = "the result says that there is no cycle, but"


def has_cycle(graph: DiGraph) -> bool:
    """Returns whether the graph has a cycle."""
    return bool(arcs_on_cycles(graph).any())


def check_no_cycle(graph: DiGraph | Graph) -> None:
    """Checks that a directed graph is acyclic, or that an undirected one is a forest."""
    if isinstance(graph, Graph):
        dimension = graph.num_edges - graph.num_vertices + components(graph, strong=False)[0]
        require(dimension == 0, f"{_HAS_CYCLE} a basis has {counted(dimension, 'cycle')}")
    elif (edge := first_true(arcs_on_cycles(graph))) is not None:
        raise VerificationError(f"{_HAS_CYCLE} there is one on {internals(graph).name_edge(edge)}")


def check_negative_cycle(graph: DiGraph, cycle: Cycle | None, start: Hashable) -> None:
    """Checks what `negative_cycle` returned for this start, which is None for the whole graph."""
    edge_ids = np.arange(graph.num_edges, dtype=np.int32)
    if start is not None:
        require(start in graph.labels, f"the source {reprlib.repr(start)} is not a vertex")
        edge_ids = edge_ids[reached_from(graph, internals(graph).vertex_of(start))[graph.sources]]
    if cycle is not None:
        ids, total = checked_cycle(graph, cycle)
        require(total < 0, f"the cycle's weight is {cycle.weight}, which is not negative")
        require(ids[0] in edge_ids, "the source cannot reach the cycle")
        return
    reached = graph if start is None else subgraph(graph, edge_ids)
    # The proof is a least mean of at least 0. The solver only proposes it, and is not trusted.
    try:
        least = min_mean_cycle(reached)
    except NoCycleError:
        check_no_cycle(reached)
        return
    check_stored(reached, least)
    require(least.optimal and not least.maximize, "the least cycle mean could not be proven")
    if least.exact < 0:
        raise VerificationError(
            f"the cycle {show_cycle(least.vertices, most=_SHOWN_VERTICES)} is negative",
            cycle=directed_cycle(graph, edge_ids[least.edge_ids]),
        )


@check.register
def _check_described_cycle(
    result: DescribedCycle, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    checked_cycle(as_digraph(graph, weight, zero_is_arc=False), result)


@check.register(Cycle)
@check.register(type(None))
def _check_cycle_or_none(
    result: Cycle | None, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    stored = as_either_graph(graph, weight)
    if isinstance(stored, DiGraph):
        check_negative_cycle(stored, result, None)
    elif result is None:
        check_no_cycle(stored)
    else:
        checked_undirected_cycles(stored, [result])


@check.register
def _check_no_cycle(
    result: NoCycleError, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    if isinstance(graph, ImplicitDiGraph):
        ends = [np.stack([block.sources, block.targets]) for block in blocks(graph)]
        sources, targets = np.concatenate(ends or [np.zeros((2, 0), dtype=np.int32)], axis=1)
        check_no_cycle(DiGraph(sources, targets, num_vertices=graph.num_vertices))
    else:
        check_no_cycle(as_either_graph(graph, weight))

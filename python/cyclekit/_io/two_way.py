"""Decides whether two opposite arcs of equal weight are one undirected edge, or two.

A file of arcs, such as a street map, stores a two-way street as two arcs. A plain list of edges
may do the same, but there the two rows could also be parallel lines.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graph import DiGraph, Graph
from .._graph_copies import replaced, subgraph
from .._text import counted
from .._two_way import merged, mostly_two_way, twin_edges
from .reading import AnyGraph, Options, Report, spell_option

# A graph with at least this many edges is judged first from one in `_SAMPLE_STEP` of them.
_MIN_SAMPLED_EDGES = 200_000
_SAMPLE_STEP = 32
# This is 2**32 over the golden ratio, whose multiples spread evenly.
_HASH_FACTOR = 0x9E3779B1

_MERGE, _KEEP = spell_option("two_way='merge'"), spell_option("two_way='keep'")


def settle_edges(graph: AnyGraph, options: Options, report: Report) -> AnyGraph:
    """Applies `two_way` to a file that does not call its edges arcs. The default keeps them."""
    if isinstance(graph, DiGraph) or options.two_way == "keep":
        return graph
    if options.two_way == "merge":
        return _merge(graph, twin_edges(graph), report)
    if doubt := doubt_about_twins(graph):
        report.guesses.append(doubt)
    return graph


def doubt_about_twins(graph: Graph) -> str | None:
    """Returns a warning if most edges have an opposite twin of equal weight."""
    if _has_few_twins(graph) or not mostly_two_way(graph, twin_edges(graph)):
        return None
    return (
        "most edges are listed in both directions, and are read as parallel edges; pass "
        f"{_MERGE} if each pair is one two-way edge, or else {_KEEP}"
    )


def _has_few_twins(graph: Graph) -> bool:
    """Rules out quickly, from a sample, that most edges of a large graph have a twin."""
    if graph.num_edges < _MIN_SAMPLED_EDGES:
        return False
    # The sum of the ends is the same for both twins, so the sample has both of them or neither.
    hashes = (graph.sources + graph.targets).view(np.uint32) * np.uint32(_HASH_FACTOR)
    sample = subgraph(graph, np.flatnonzero(hashes < 2**32 // _SAMPLE_STEP))
    is_typical = sample.num_edges > graph.num_edges // (2 * _SAMPLE_STEP)
    return is_typical and 2 * len(twin_edges(sample)) < sample.num_edges // 10


def settle_arcs(
    graph: AnyGraph, options: Options, report: Report, arcs: NDArray[Any] | None = None
) -> AnyGraph:
    """Applies `two_way` to a file of arcs. The default merges them.

    If only some edges of the file are arcs, `arcs` has their ids.
    """
    if isinstance(graph, DiGraph) or options.two_way or options.reader_version == 1:
        return settle_edges(graph, options, report)
    part = graph if arcs is None else subgraph(graph, arcs)
    twins = twin_edges(part)
    if unequal := len(twin_edges(replaced(part, weights=None))) - len(twins):
        # One such pair alone is no sign that the file lists its edges in both directions.
        (report.guesses if unequal + len(twins) > 1 else report.notes).append(
            f"{counted(unequal, 'pair')} of opposite arcs with unequal weights cannot be merged, "
            f"so each pair is a cycle of two edges; pass {_MERGE} to accept that, or "
            f"{spell_option('weight=None')} to merge them too"
        )
    return _merge(graph, twins if arcs is None else arcs[twins], report)


def settle_matrix(graph: AnyGraph, options: Options, report: Report) -> AnyGraph:
    """Applies `two_way` to a matrix. The default keeps the upper triangle of a symmetric one."""
    if isinstance(graph, DiGraph) or options.two_way:
        return settle_edges(graph, options, report)
    lower = np.flatnonzero(graph.sources > graph.targets)
    num_upper = np.count_nonzero(graph.sources < graph.targets)
    if not len(lower) or not num_upper:
        return graph
    if len(lower) == num_upper == count_mirrored(graph):
        report.notes.append("the matrix is symmetric, so (i, j) and (j, i) are one edge")
        return merged(graph, lower)
    report.guesses.append(
        "the matrix is not symmetric, so each entry is an edge of its own; pass "
        f"{_MERGE} to make one edge of equal entries (i, j) and (j, i), or else {_KEEP}"
    )
    return graph


def count_mirrored(graph: Graph) -> int:
    """Returns the number of pairs of opposite edges of equal weight that are not loops."""
    twins = twin_edges(graph)
    return int(np.count_nonzero(graph.sources[twins] != graph.targets[twins]))


def _merge(graph: Graph, twins: NDArray[Any], report: Report) -> Graph:
    if not len(twins):
        return graph
    report.notes.append(
        f"{counted(len(twins), 'pair')} of two-way arcs merged, so edge ids count only the first "
        f"row of each pair; {_KEEP} keeps both"
    )
    return merged(graph, twins)

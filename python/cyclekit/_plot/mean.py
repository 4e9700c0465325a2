"""The pictures of single cycles, of critical arcs, and of the optimal cycles of all components."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra

from .._critical import CriticalArcs
from .._errors import InputError
from .._graph import BaseGraph, DiGraph, internals
from .._implicit import ImplicitDiGraph
from .._interop import Attribute, GraphLike, as_digraph, as_graph
from .._mean.components import ComponentCycle, CycleMeans
from .._mean.geometric import GeometricMeanCycle
from .._mean.result import OptimalCycle, readable
from .._results import PLAIN_CYCLES, Cycle, UndirectedCycle
from .._text import counted, show_number
from .._vertices import Ids
from .subject import Subject, check_edges, has_weight, same_edges, short_number, subject_of

# A picture of many critical arcs grows around the optimal cycle. A longer cycle than this would
# leave no room for the others, so the picture then grows around one of its arcs.
_LONGEST_CENTRE = 20


@subject_of.register
def _cycle(result: Cycle, graph: GraphLike, weight: Attribute, time: Attribute) -> Subject:
    title = _cycle_title(result)
    if isinstance(graph, ImplicitDiGraph):
        steps = np.arange(len(result))
        ring = DiGraph(steps, np.roll(steps, -1), labels=result.vertices)
        note = "The graph is implicit, so the cycle is drawn alone."
        return Subject(graph=ring, title=title, kind="cycle", edge_ids=steps, note=note)
    has_times = isinstance(result, OptimalCycle) and result.ratio
    if type(result) in PLAIN_CYCLES:
        stored = _graph_of_plain_cycle(result, graph, weight)
    else:
        stored = as_digraph(graph, weight, time if has_times else None)
        check_edges(stored, result)
    return Subject(
        graph=stored,
        title=title,
        kind="cycle",
        edge_ids=result.edge_ids,
        shows_weights=has_weight(stored, result),
        shows_times=has_times and internals(stored).times is not None,
    )


def _graph_of_plain_cycle(cycle: Cycle, graph: GraphLike, weight: Attribute) -> BaseGraph:
    """Returns the graph as directed or as undirected, whichever has this cycle."""
    converters: list[Callable[[GraphLike, Attribute], BaseGraph]] = [as_digraph, as_graph]
    refusals, mismatches = [], []
    for convert in converters[:: -1 if isinstance(cycle, UndirectedCycle) else 1]:
        try:
            stored = convert(graph, weight)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        try:
            check_edges(stored, cycle)
        except InputError as mismatch:
            mismatches.append(mismatch)
            continue
        return stored
    raise (mismatches + refusals)[0]


def _cycle_title(cycle: Cycle) -> str:
    if isinstance(cycle, ComponentCycle):
        return f"Optimal cycle mean of a component: {_show_optimum(cycle)}"
    if not isinstance(cycle, OptimalCycle | GeometricMeanCycle):
        return f"Cycle of weight {show_number(cycle.weight)}"
    extreme = "Maximum" if cycle.maximize else "Minimum"
    if isinstance(cycle, GeometricMeanCycle):
        return f"{extreme} geometric mean: {cycle.value:.10g}"
    question = f"{extreme} cycle {'ratio' if cycle.ratio else 'mean'}"
    if cycle.optimal:
        return f"{question}: {_show_optimum(cycle)}"
    return f"{question}: between {cycle.lower:.10g} and {cycle.upper:.10g}"


def _show_optimum(cycle: OptimalCycle | ComponentCycle) -> str:
    is_short = readable(cycle.exact, cycle.value) == str(cycle.exact)
    return show_number(cycle.exact) if is_short else f"about {cycle.value:.10g}"


@subject_of.register
def _critical(
    result: CriticalArcs, graph: GraphLike, weight: Attribute, time: Attribute
) -> Subject:
    best = result.best
    stored = as_digraph(graph, weight, time if best.ratio else None)
    is_one_cycle = len(result.edge_ids) == len(best)
    start = best.edge_ids if is_one_cycle or len(best) <= _LONGEST_CENTRE else best.edge_ids[:1]
    return Subject(
        graph=stored,
        title=f"{_cycle_title(best)}, with {counted(len(result.edge_ids), 'critical arc')}",
        kind="cycle" if is_one_cycle else "arcs",
        edge_ids=_nearest_first(stored, result.edge_ids, start),
        shows_times=best.ratio,
    )


def _nearest_first(graph: DiGraph, edge_ids: Ids, start: Ids) -> Ids:
    """Sorts arcs by their distance from `start`. The unconnected ones follow piece by piece."""
    tails, heads = graph.sources[edge_ids], graph.targets[edge_ids]
    arcs = csr_matrix((np.ones(len(edge_ids)), (tails, heads)), shape=(graph.num_vertices,) * 2)
    origins = graph.sources[start]
    steps = dijkstra(arcs, directed=False, indices=origins, unweighted=True, min_only=True)
    piece = connected_components(arcs, directed=False)[1]
    others = np.lexsort((piece[tails], np.maximum(steps[tails], steps[heads])))
    is_new = ~np.isin(edge_ids[others], start)
    return np.concatenate([start, edge_ids[others[is_new]]])


@subject_of.register
def _means(result: CycleMeans, graph: GraphLike, weight: Attribute, time: Attribute) -> Subject:
    stored = same_edges(as_digraph(graph, weight), result._graph)
    best = (np.argmax if result.maximize else np.argmin)(result.values) if len(result) else 0
    return Subject(
        graph=stored,
        title=f"{'Maximum' if result.maximize else 'Minimum'} cycle means: "
        f"{counted(len(result), 'component')} with a cycle",
        kind="cycles",
        edge_ids=result._edge_ids,
        offsets=result._offsets,
        first=int(best),
        caption=lambda k: f"mean {short_number(result[k].exact)}",
    )

"""The NetworkX backend, which NetworkX loads on the first call with ``backend="cyclekit"``.

The functions keep NetworkX's conventions where those differ from ours: a missing weight is 1, and
an undirected edge is an arc each way. `NotImplementedError` declines a call, which NetworkX then
runs itself unless the caller named this backend.
"""

import contextlib
import itertools
import math
from collections.abc import Hashable, Iterator
from operator import methodcaller
from typing import Any

import networkx as nx
import numpy as np

from ._basis import min_cycle_basis
from ._cycles import BestCycles, best_cycles, shortest_cycle
from ._errors import InputError
from ._graph import Graph, internals
from ._graph_data import Edge
from ._interop.attributes import call_on_edges, sizes_of
from ._interop.graphs import networkx_edges
from ._mean import negative_cycle as _negative_cycle

# So many cycles are turned into lists of nodes in one step.
_CYCLES_AT_A_TIME = 10_000


def convert_from_nx(graph: Any, **options: Any) -> Any:
    """Each call converts for itself: a cached copy would miss ``G[u][v]["weight"] = w``."""
    return graph


def convert_to_nx(result: Any, **options: Any) -> Any:
    return result


def minimum_cycle_basis(G: Any, weight: Any = None) -> list[list[Hashable]]:
    """The cycles as lists of nodes in walking order, lightest first."""
    with _running_on(G):
        if callable(weight) or isinstance(weight, bool):
            raise NotImplementedError("the weight must be the name of an attribute")
        return [cycle.vertices for cycle in min_cycle_basis(_convert(G, weight, directed=False))]


def negative_edge_cycle(G: Any, weight: Any = "weight", heuristic: bool = True) -> bool:
    """Whether there is a negative cycle. `heuristic` never changes the answer, and is ignored."""
    with _running_on(G):
        return _negative_cycle(_convert(G, weight, directed=True)) is not None


def find_negative_cycle(G: Any, source: Hashable, weight: Any = "weight") -> list[Hashable]:
    """A negative cycle that `source` reaches, with its first node repeated at the end."""
    with _running_on(G):
        if source not in G:
            raise nx.NodeNotFound(f"Source {source} not in G")
        cycle = _negative_cycle(_convert(G, weight, directed=True), source)
    if cycle is None:
        raise nx.NetworkXError("No negative cycles detected.")
    nodes = cycle.vertices
    start = nodes.index(source) if source in nodes else 0
    return nodes[start:] + nodes[: start + 1]


def girth(G: Any) -> int | float:
    """The fewest edges of a cycle, or infinity if there is no cycle."""
    with _running_on(G):
        cycle = shortest_cycle(networkx_edges(G, once=True, keyed=False)[0].build(directed=False))
    return math.inf if cycle is None else len(cycle)


def simple_cycles(G: Any, length_bound: Any = None) -> Iterator[list[Hashable]]:
    """The cycles as lists of nodes, the shortest first. All are found before the first is given."""
    with _running_on(G):
        if not isinstance(length_bound, int | np.integer):
            raise NotImplementedError("simple_cycles needs an integer length_bound")
        if length_bound < 0:
            raise ValueError("length bound must be non-negative")
        if length_bound == 0:
            return _node_lists(None, [])
        # Cycles on the same nodes are one cycle here, so parallel edges count once.
        table, data = networkx_edges(G, once=not G.is_directed(), keyed=False)
        graph = table.build(G.is_directed())
        found = best_cycles(graph, None, max_length=min(int(length_bound), len(G) + 1))
    pairs = np.zeros(0, dtype=bool)
    if isinstance(graph, Graph) and G.is_multigraph() and length_bound > 1:
        pairs = (sizes_of(data) > 1) & (graph.sources != graph.targets)
    return _node_lists(found, internals(graph).edges_of(np.flatnonzero(pairs)))


def _node_lists(found: BestCycles | None, pairs: list[Edge]) -> Iterator[list[Hashable]]:
    """Yields the cycles, with those of two parallel edges after the loops."""
    if found is None:
        return
    loops = int(np.count_nonzero(np.diff(found.offsets) == 1))
    cuts = [0, *range(loops, len(found), _CYCLES_AT_A_TIME), len(found)]
    for part, (first, last) in enumerate(itertools.pairwise(cuts)):
        offsets = found.offsets[first : last + 1]
        steps = slice(offsets[0], offsets[-1])
        walks = offsets - offsets[0], found.edge_ids[steps], found.signs[steps]
        yield from internals(found.graph).walks_of(*walks)[0]
        if part == 0:
            yield from map(list, pairs)


@contextlib.contextmanager
def _running_on(graph: Any) -> Iterator[None]:
    # NetworkX has just cached the graph as its own conversion, and would warn of that next time.
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("cyclekit", None)
    try:
        yield
    except InputError as error:
        raise NotImplementedError(str(error)) from error


def _convert(graph: Any, weight: Any, *, directed: bool) -> Any:
    keyed = graph.is_multigraph() and not callable(weight)
    table, data = networkx_edges(graph, once=not directed, keyed=keyed)
    if callable(weight):
        table.weights = call_on_edges(weight, table, data)
    else:
        table.weights = list(map(methodcaller("get", weight, 1), data))
    return table.build(directed)

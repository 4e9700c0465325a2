"""The NetworkX backend, which NetworkX loads on the first call with ``backend="cyclekit"``.

The functions keep NetworkX's conventions where those differ from ours: a missing weight is 1, and
an undirected edge is an arc each way. `NotImplementedError` declines a call, which NetworkX then
runs itself unless the caller named this backend.
"""

import contextlib
from collections.abc import Hashable, Iterator
from operator import methodcaller
from typing import Any

import networkx as nx

from ._basis import min_cycle_basis
from ._errors import InputError
from ._interop.attributes import call_on_edges
from ._interop.graphs import networkx_edges
from ._mean import negative_cycle as _negative_cycle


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

"""Adapters for the graphs of NetworkX, igraph and rustworkx."""

import contextlib
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import chain, compress, count, repeat
from operator import methodcaller
from types import NoneType
from typing import Any

import numpy as np

from .._errors import InputError
from .._vertices import IntegerLabels
from .table import EdgeTable, Request, warn_of_guess

# How many edges are searched for the attribute names that a message suggests.
_SAMPLE_EDGES = 100


def from_networkx(graph: Any, request: Request) -> EdgeTable:
    """Edge ids follow ``graph.edges``."""
    request.check_direction(
        graph.is_directed(),
        to_directed="G.to_directed() gives one with an arc each way",
        to_undirected="nx.MultiGraph(G.edges(data=True)) keeps each arc as an edge, "
        "and G.to_undirected() merges opposite arcs",
    )
    table, data = networkx_edges(graph, once=not graph.is_directed(), keyed=graph.is_multigraph())

    def column(name: Any) -> list[Any]:
        return call_on_edges(name, table, data) if callable(name) else _look_up(data, name)

    return _with_attributes(table, request, column, _names_in(data))


def networkx_edges(graph: Any, *, once: bool, keyed: bool) -> tuple[EdgeTable, list[Any]]:
    """The edges and their data. All loops run in C, which ``graph.edges`` does not.

    An undirected graph lists an edge at both ends; `once` keeps the first. Unless `keyed`, a
    multigraph's parallel edges are one, whose data is the dict of their dicts.
    """
    rows = dict(graph.adjacency())
    number = dict(zip(rows, count(), strict=False))
    sources = np.repeat(np.arange(len(rows)), _sizes(rows.values()))
    targets = np.fromiter(map(number.__getitem__, chain.from_iterable(rows.values())), np.int64)
    data, keys = _values_in(rows.values()), None
    if once:
        first = sources <= targets
        sources, targets, data = (
            sources[first],
            targets[first],
            list(compress(data, first.tolist())),
        )
    if keyed:
        sizes = _sizes(data)
        sources, targets = np.repeat(sources, sizes), np.repeat(targets, sizes)
        data, keys = _values_in(data), list(chain.from_iterable(data))
    return EdgeTable(sources, targets, list(rows), keys=keys), data


def call_on_edges(function: Callable[..., Any], table: EdgeTable, data: list[Any]) -> list[Any]:
    """``function(u, v, data)`` for each edge, as NetworkX calls a weight function."""
    ends = (map(table.labels.__getitem__, e.tolist()) for e in (table.sources, table.targets))
    return list(map(function, *ends, data))


def from_igraph(graph: Any, request: Request) -> EdgeTable:
    """Edge ids are igraph's. Labels are the vertices' names if those tell all apart."""
    request.check_direction(
        graph.is_directed(),
        to_directed="g.as_directed() gives one with an arc each way",
        to_undirected="g.as_undirected(mode='each') keeps each arc as an edge",
    )
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    labels: Sequence[Hashable] = range(graph.vcount())
    if "name" in graph.vertex_attributes() and _are_labels(names := graph.vs["name"]):
        labels = names
    known = graph.edge_attributes()
    return _with_attributes(
        EdgeTable(ends[0::2], ends[1::2], labels),
        request,
        lambda name: graph.es[name] if name in known else [],
        known,
    )


def from_rustworkx(graph: Any, request: Request) -> EdgeTable:
    """Edge ids follow ``graph.edge_indices()``. Labels are distinct strings, or node indices."""
    request.check_direction(
        hasattr(graph, "in_degree"),
        to_directed="g.to_directed() gives one with an arc each way",
        to_undirected="g.to_undirected() keeps each arc as an edge",
    )
    indices = np.asarray(graph.node_indices(), dtype=np.int64)
    ends = np.asarray(graph.edge_list(), dtype=np.int64).reshape(-1, 2)
    labels: Sequence[Hashable] = range(len(indices))
    if len(indices) and indices[-1] >= len(indices):  # removed nodes leave holes
        ends, labels = np.searchsorted(indices, ends), IntegerLabels(indices)
    names = graph.nodes()
    if all(issubclass(kind, str) for kind in set(map(type, names))) and _are_labels(names):
        labels = names
    payloads = graph.edges()
    kinds = set(map(type, payloads))
    are_numbers = any(hasattr(kind, "__float__") for kind in kinds)

    def column(name: Any) -> list[Any]:
        if callable(name):
            return list(map(name, payloads))
        if are_numbers:
            return list(payloads) if name == "weight" else []
        if kinds == {dict}:
            return _look_up(payloads, name)
        return [_field(payload, name) for payload in payloads] if kinds - {NoneType} else []

    if request.weight is ... and kinds & {tuple, list}:
        raise InputError(
            "the edges hold sequences; pass a function that picks the weight, such as "
            "weight=lambda payload: payload[0], or weight=None"
        )
    table = EdgeTable(ends[:, 0], ends[:, 1], labels)
    return _with_attributes(table, request, column, _names_in(payloads))


def _with_attributes(
    table: EdgeTable, request: Request, column: Callable[[Any], list[Any]], known: list[Any]
) -> EdgeTable:
    """Adds weights and times. `column` has None where an edge lacks the attribute."""
    named = request.named()

    def values_of(role: str) -> list[Any] | None:
        name = named.get(role, role)
        values = column(name)
        kinds = set(map(type, values))
        if kinds <= {NoneType}:
            if role in named and len(table.sources):
                there = f"; there {'is' if len(known) == 1 else 'are'} {reprlib.repr(known)[1:-1]}"
                raise InputError(
                    f"no edge has the attribute {reprlib.repr(name)}{there if known else ''}"
                )
            return None
        if NoneType in kinds:
            edge = next(edge for edge, value in enumerate(values) if value is None)
            remedy = ", or pass weight=None" if role == "weight" else ""
            raise InputError(
                f"{table.name_edge(edge)}: the {role} is missing; "
                f"give every edge {'one' if callable(name) else f'a {name!r}'}{remedy}"
            )
        return values

    if request.weight is not None:
        table.weights = values_of("weight")
    if request.time is not None:
        table.times = values_of("time")
    if request.weight is ... and table.weights is None and len(table.sources):
        _warn_of_unused([name for name in known if name not in ("weight", *named.values())])
    return table


def _warn_of_unused(names: list[Any]) -> None:
    from .._io.columns import is_weight_name

    for name in [name for name in names if isinstance(name, str) and is_weight_name(name)][:1]:
        warn_of_guess(
            f"no edge has a 'weight', so every edge weighs 1; pass weight={name!r} to use that "
            "attribute, or weight=None"
        )


def _sizes(mappings: Iterable[Any]) -> Any:
    return np.fromiter(map(len, mappings), np.int64)


def _values_in(mappings: Iterable[Any]) -> list[Any]:
    return list(chain.from_iterable(map(methodcaller("values"), mappings)))


def _look_up(data: list[Any], name: Hashable) -> list[Any]:
    try:
        return list(map(dict.get, data, repeat(name)))
    except TypeError:  # a graph class with mappings of its own
        return [attributes.get(name) for attributes in data]


def _field(payload: Any, name: Hashable) -> Any:
    if isinstance(payload, Mapping):
        return payload.get(name)
    return getattr(payload, name, None) if isinstance(name, str) else None


def _names_in(data: list[Any]) -> list[Any]:
    sample = (item for item in data[:_SAMPLE_EDGES] if isinstance(item, Mapping))
    return list(dict.fromkeys(chain.from_iterable(sample)))


def _are_labels(names: list[Any]) -> bool:
    with contextlib.suppress(TypeError):
        return len(set(names) - {None}) == len(names)
    return False

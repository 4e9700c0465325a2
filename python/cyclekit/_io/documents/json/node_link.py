"""Reads the form with a list of nodes and a list of links, as NetworkX and D3 write it."""

import dataclasses
import decimal
import reprlib
from collections.abc import Hashable
from typing import Any

from .... import _core
from ...._errors import InputError
from ...reading import AnyGraph, Options, Report
from ...two_way import settle_edges
from ..attributes import AttributedEdges, graph_of_edges
from ..vertex_ids import VertexIds
from .syntax import are_all, as_list

_EDGE_LISTS = ("links", "edges", "arcs")
NAME_KEYS = ("id", "key", "name", "label")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"), ("v", "w"))


def _nodes_of(content: dict[str, Any]) -> Any:
    return content.get("nodes", content.get("vertices"))


def edge_list_name(content: Any) -> str | None:
    """Returns the key of the edges, if the content is in node-link form."""
    for name in _EDGE_LISTS if isinstance(content, dict) else ():
        if isinstance(edges := content.get(name), list):
            has_nodes = isinstance(_nodes_of(content), list | dict)
            if are_all(edges, dict) or (has_nodes and (not edges or are_all(edges, list))):
                return name
    return None


def node_label(value: Any) -> Hashable:
    if type(value) is str or type(value) is int:
        return value
    if isinstance(value, list):
        return tuple(map(node_label, value))
    if isinstance(value, decimal.Decimal):
        return float(value)
    raise InputError(f"{reprlib.repr(value)} cannot be the id of a node")


def _record(item: Any) -> dict[str, Any]:
    """Returns the attributes of a node or an edge, wherever its writer put them."""
    if isinstance(item, list):
        return dict(zip(("source", "target", "weight", "time"), item, strict=False))
    for name in ("data", "attributes", "metadata"):
        if isinstance(item.get(name), dict):
            item = item[name] | item
    return item  # type: ignore[no-any-return]


def read_node_link(
    content: dict[str, Any], options: Options, report: Report, run: _core.Run
) -> AnyGraph:
    links = content[edge_list_name(content) or ""]
    if links and (isinstance(links[0], list) or links[0] != _record(links[0])):
        links = list(map(_record, links))
    keys = _end_keys(links, options)
    try:
        ends = [[link[key] for link in links] for key in keys]
    except KeyError:
        edge = next(k for k, link in enumerate(links) if not link.keys() >= set(keys))
        raise InputError(f"edge {edge}: expected its ends in {keys[0]!r} and {keys[1]!r}") from None
    ends = [e if set(map(type, e)) <= {str, int} else list(map(node_label, e)) for e in ends]

    ids, names = VertexIds(), _node_ids(_nodes_of(content))
    # In the form of D3, nodes have names and links have their positions.
    counts_nodes = all(type(end) is int and 0 <= end < len(names) for e in ends for end in e)
    if counts_nodes and are_all(names, str):
        ends = [[names[end] for end in column] for column in ends]
    ids.declare_all(names)
    sources, targets = map(ids.mention_all, ends)
    ids.report_undeclared(report)

    edges = AttributedEdges.from_dicts(sources, targets, list(ids.numbers), links)
    for key in keys:
        edges.samples.pop(key, None)
    edges.is_arc = content.get("directed", True) is not False
    options = dataclasses.replace(options, source=None, target=None)
    if "directed" in content:
        return graph_of_edges(edges, options, report, run)
    # The file does not say that its links are arcs, so opposite ones may be parallel edges.
    graph = graph_of_edges(edges, dataclasses.replace(options, two_way="keep"), report, run)
    return settle_edges(graph, options, report)


def _end_keys(links: list[dict[str, Any]], options: Options) -> tuple[str, str]:
    usual = next((p for p in _END_KEYS if links and links[0].keys() >= set(p)), _END_KEYS[0])
    return str(options.source or usual[0]), str(options.target or usual[1])


def _node_ids(nodes: Any) -> list[Hashable]:
    """Returns the id of each node: the node itself, an entry of its record, or its position."""
    if isinstance(nodes, dict):
        return list(nodes)
    if not are_all(nodes := as_list(nodes), dict):
        return list(map(node_label, nodes))
    records = nodes if nodes[0] == _record(nodes[0]) else list(map(_record, nodes))
    for key in NAME_KEYS:
        if all(key in record for record in records):
            ids = [node_label(record[key]) for record in records]
            if key == "id" or len(set(ids)) == len(ids):
                return ids
    return list(range(len(nodes)))

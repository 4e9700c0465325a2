"""Reads GEXF, the format of Gephi."""

from xml.etree.ElementTree import Element

import numpy as np

from ... import _core
from ..errors import LineError
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from .attributes import AttributedEdges, choose_labels, graph_of_edges
from .vertex_ids import VertexIds
from .xml import line_of, parse_xml, required

_EDGE_TYPES = ("directed", "undirected", "mutual")


def read_gexf(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "GEXF"
    root = parse_xml(text, report.format)
    if len(graphs := root.findall("graph")) != 1:
        raise LineError(line_of(root), f"expected one <graph> but found {len(graphs)}")
    graph, ids = graphs[0], VertexIds()
    names = {ids.declare(required(node, "id")): node.get("label") for node in graph.iter("node")}
    titles, defaults = _read_declarations(graph)

    default_type = graph.get("defaultedgetype", "undirected")
    ends, dicts, lines, is_arc = [], [], [], []
    for edge in graph.iter("edge"):
        if (edge_type := edge.get("type", default_type)) not in _EDGE_TYPES:
            raise LineError(line_of(edge), f"an edge's type must be {' or '.join(_EDGE_TYPES)}")
        u, v = ids.mention_all(required(edge, end) for end in ("source", "target"))
        attributes = _attributes(edge, titles)
        is_two_arcs = edge_type == "mutual" and options.directed and u != v
        for pair in [(u, v), (v, u)] if is_two_arcs else [(u, v)]:
            ends.append(pair)
            dicts.append(attributes)
            lines.append(line_of(edge))
            is_arc.append(edge_type == "directed" or (edge_type == "mutual" and options.directed))
    ids.report_undeclared(report)
    if graph.get("mode") == "dynamic":
        report.guesses.append(
            "the graph changes over time; all of its edges are read, each with its last values"
        )

    labels = choose_labels(list(ids.numbers), [[names.get(v) for v in ids.numbers.values()]])
    sources, targets = np.array(ends, dtype=np.int32).reshape(-1, 2).T
    edges = AttributedEdges.from_dicts(sources, targets, labels, dicts, defaults)
    edges.is_arc = np.array(is_arc) if is_arc else default_type != "undirected"
    edges.lines, edges.has_default_weight = lines, True
    return graph_of_edges(edges, options, report, run)


def _read_declarations(graph: Element) -> tuple[dict[str, str], dict[str, str]]:
    """Returns the titles of the edges' attributes by their ids, and their defaults by title."""
    titles, defaults = {}, {}
    for attribute in graph.iterfind("attributes[@class='edge']/attribute"):
        key = required(attribute, "id")
        titles[key] = attribute.get("title", key)
        if (default := attribute.findtext("default")) is not None:
            defaults[titles[key]] = default
    return titles, defaults


def _attributes(edge: Element, titles: dict[str, str]) -> dict[str, str]:
    attributes: dict[str, str] = {
        name: edge.attrib[name] for name in ("weight", "label") if name in edge.attrib
    }
    for value in edge.iterfind("attvalues/attvalue"):
        key = value.get("id") or required(value, "for")  # The first version of GEXF says "id".
        attributes[titles.get(key, key)] = required(value, "value")
    return attributes

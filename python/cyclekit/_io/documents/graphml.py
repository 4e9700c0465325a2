"""Reads GraphML, with the labels and groups of yEd."""

import contextlib
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..errors import LineError
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from .attributes import AttributedEdges, choose_labels, graph_of_edges
from .vertex_ids import VertexIds
from .xml import line_of, parse_xml, required

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
# A decimal with at most this many digits is the shortest one that gives its double.
_DOUBLE_DIGITS = 15
# The first reader knew the labels of only these shapes of yEd.
_FIRST_SHAPES = ("GenericNode", "ShapeNode", "SVGNode", "ImageNode")


class _Key(NamedTuple):
    """An attribute that the file declares."""

    name: str
    type: str

    def as_cell(self, text: str) -> str:
        """Returns a value as its declared type makes it."""
        if self.type == "boolean":
            return str(_TRUTHS.get(text.strip().lower(), text))
        if self.type in ("float", "double") and len(text) > _DOUBLE_DIGITS:
            with contextlib.suppress(ValueError):
                return repr(float(text))  # Writers spell the double 0.1 as 0.10000000000000001.
        return text


@dataclass
class _Contents:
    """The nodes and edges of a graph, and of all graphs nested in it."""

    keys: dict[str, _Key]
    reader_version: int
    ids: VertexIds = field(default_factory=VertexIds)
    nodes: dict[int, Element] = field(default_factory=dict)
    edges: list[Element] = field(default_factory=list)
    ends: list[list[int]] = field(default_factory=list)
    is_arc: list[bool] = field(default_factory=list)

    def add_graph(self, graph: Element, is_directed: bool) -> None:
        is_directed = graph.get("edgedefault", "directed" if is_directed else "") == "directed"
        if (hyperedge := graph.find("hyperedge")) is not None:
            raise LineError(line_of(hyperedge), "a hyperedge cannot be read")
        for node in graph.iterfind("node"):
            self.nodes[self.ids.declare(required(node, "id"))] = node
            if self.reader_version > 1 or node.get("yfiles.foldertype") == "group":
                for nested in node.iterfind("graph"):
                    self.add_graph(nested, is_directed)
        for edge in graph.iterfind("edge"):
            direction = edge.get("directed", str(is_directed)).strip().lower()
            if direction not in _TRUTHS:
                raise LineError(line_of(edge), "an edge's 'directed' must be true or false")
            self.edges.append(edge)
            self.ends.append(self.ids.mention_all(required(edge, k) for k in ("source", "target")))
            self.is_arc.append(_TRUTHS[direction])

    def attributes(self, element: Element) -> dict[str, str | None]:
        """Returns the attributes of a node or edge. yEd keeps the label inside its drawing."""
        values: dict[str, str | None] = {}
        for data in element.iterfind("data"):
            key = self.keys.get(name := required(data, "key"), _Key(name, "string"))
            if len(data) == 0:
                if element.tag == "edge" or key.type not in ("float", "double"):
                    values[key.name] = key.as_cell(data.text or "")
            elif (label := self._drawn_label(data, element.tag)) is not None:
                values["label"] = label.text
        return values

    def _drawn_label(self, data: Element, owner: str) -> Element | None:
        if self.reader_version == 1 and owner == "node" and data[0].tag not in _FIRST_SHAPES:
            return None
        return data.find(f".//{owner.title()}Label")


def read_graphml(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "GraphML"
    root = parse_xml(text, report.format)
    keys, defaults = _read_keys(root)
    contents = _Contents(keys, options.reader_version)
    if (graph := root.find("graph")) is None:
        raise LineError(line_of(root), "the <graphml> has no <graph>")
    contents.add_graph(graph, is_directed=False)
    _refuse_lost_edges(root, contents)
    contents.ids.report_undeclared(report)

    ends = np.array(contents.ends, dtype=np.int64).reshape(-1, 2)
    if not any(contents.is_arc):
        ends.sort(axis=1)
    order = _order_by_ends(ends)
    elements = [contents.edges[k] for k in order.tolist()]
    dicts = list(map(contents.attributes, elements))
    labels = choose_labels(list(contents.ids.numbers), _names_of_nodes(contents))
    edges = AttributedEdges.from_dicts(ends[order, 0], ends[order, 1], labels, dicts, defaults)
    edges.lines = list(map(line_of, elements))
    is_arc = np.array(contents.is_arc, dtype=bool)[order]
    edges.is_arc = is_arc if elements else graph.get("edgedefault") == "directed"
    return graph_of_edges(edges, options, report, run)


def _read_keys(root: Element) -> tuple[dict[str, _Key], dict[str, str]]:
    """Returns the keys by their ids, and the defaults of the edges' attributes by their names."""
    keys, defaults = {}, {}
    for element in root.iterfind("key"):
        key_id = required(element, "id")
        name = element.get("yfiles.type") or element.get("attr.name") or key_id
        key = keys[key_id] = _Key(name, element.get("attr.type", "string"))
        default = element.findtext("default")
        if default is not None and element.get("for", "all") in ("edge", "all"):
            defaults[name] = key.as_cell(default)
    return keys, defaults


def _refuse_lost_edges(root: Element, contents: _Contents) -> None:
    """Refuses edges in a second graph, and parallel edges of one id, which may be one edge."""
    everywhere = [edge for graph in root.iter("graph") for edge in graph.iterfind("edge")]
    distinct = {
        (*(ends if is_arc else sorted(ends)), edge.get("id") or k): edge
        for k, (edge, ends, is_arc) in enumerate(
            zip(contents.edges, contents.ends, contents.is_arc, strict=True)
        )
    }
    if len(distinct) < len(everywhere):
        kept = set(distinct.values())
        raise LineError(
            line_of(next(edge for edge in everywhere if edge not in kept)),
            f"only {len(distinct)} of its {len(everywhere)} edges can be read; the rest share an "
            "id with a parallel edge, or are in a second graph",
        )


def _order_by_ends(ends: NDArray[np.int64]) -> NDArray[np.intp]:
    """Returns the order in which NetworkX lists these edges, so that both give them the same ids.

    They are grouped by their source, and parallel edges follow the first of their kind.
    """
    pairs = (ends[:, 0] << 32) | ends[:, 1]
    _, firsts, kinds = np.unique(pairs, return_index=True, return_inverse=True)
    return np.lexsort((firsts[kinds], ends[:, 0]))


def _names_of_nodes(contents: _Contents) -> list[list[object]]:
    """Returns the lists of names that may stand for the ids, if those only count the nodes.

    igraph and yEd number the nodes n0, n1 and so on, and yEd those in a group n0::n0.
    """
    ids = list(map(str, contents.ids.numbers))
    serial = re.compile(r"n\d+" if contents.reader_version == 1 else r"n\d+(::n\d+)*")
    if len(contents.nodes) < len(ids) or not all(map(serial.fullmatch, ids)):
        return []
    nodes = [contents.nodes[vertex] for vertex in range(len(ids))]
    attributes = list(map(contents.attributes, nodes))
    lists: list[list[object]] = [[a.get(key) for a in attributes] for key in ("name", "label")]
    if contents.reader_version == 1:
        return lists
    # Groups often share a label or have none, which need not cost the other nodes theirs.
    is_group = [node.find("graph") is not None for node in nodes]
    return lists + [
        [
            node_id if group else name
            for name, node_id, group in zip(names, ids, is_group, strict=True)
        ]
        for names in lists
    ]

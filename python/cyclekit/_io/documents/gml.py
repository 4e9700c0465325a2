"""Reads GML through NetworkX, after mending what its parser would misread."""

import re

from ... import _core
from ..errors import LineError
from ..labels import decode_document
from ..libraries import errors_of_library, import_library
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from .attributes import AttributedEdges, choose_labels, graph_of_edges

_MISREAD_PART = re.compile(
    r'(?P<string>"[^"]*"?)|(?P<comment>#.*)|(?P<graph>\bgraph\s*\[)'
    r"|(?<![\w.])(?P<digits>\d+)(?P<exponent>[eE][+-]?\d+)"
)


def read_gml(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "GML"
    networkx = import_library("networkx", report.format, "networkx")
    gml = _MISREAD_PART.sub(_mend, decode_document(text, report))
    with errors_of_library(report.format):
        parsed = networkx.parse_gml(gml.split("\n"), label=None)
    nodes = list(parsed.nodes(data=True))
    names = ([attributes.get(key) for _, attributes in nodes] for key in ("label", "name"))
    labels = choose_labels(list(parsed), names)
    vertex = {node: v for v, node in enumerate(parsed)}
    listed = list(parsed.edges(data=True))
    sources, targets = ([vertex[edge[k]] for edge in listed] for k in (0, 1))
    # A float prints as the decimal in the file, if that had at most 15 digits.
    edges = AttributedEdges.from_dicts(sources, targets, labels, [edge[2] for edge in listed])
    edges.is_arc = parsed.is_directed()
    return graph_of_edges(edges, options, report, run)


def _mend(part: re.Match[str]) -> str:
    """Returns a part in a form that NetworkX reads rightly, with as many line ends."""
    if part["comment"]:
        return ""  # NetworkX would take a quote in it for the start of a string.
    if part["graph"]:
        return part[0] + " multigraph 1 "  # Only NetworkX itself announces parallel edges.
    if part["digits"]:
        return f"{part['digits']}.{part['exponent']}"  # It would read 1e-5 as 1 and an attribute.
    if part[0].count('"') < 2:
        line = part.string.count("\n", 0, part.start()) + 1
        raise LineError(line, "a quote is never closed; is the file cut off?")
    lines = part[0].split("\n")
    return " ".join(filter(None, map(str.strip, lines))) + "\n" * (len(lines) - 1)

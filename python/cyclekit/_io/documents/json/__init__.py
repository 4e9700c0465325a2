"""Reads JSON: the node-link form by its own rules, and mappings and lists as in Python."""

from .... import _core
from ...._errors import InputError
from ...objects import graph_of_object
from ...reading import AnyGraph, Options, Report
from ...streams.text import Text
from .node_link import edge_list_name, read_node_link
from .syntax import parse_json
from .wrappers import unwrapped


def read_json(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "JSON"
    try:
        content = unwrapped(parse_json(text, report))
        if edge_list_name(content):
            report.format = "JSON, nodes and links"
            return read_node_link(content, options, report, run)
        return graph_of_object(content, options, report, run)
    except RecursionError:
        raise InputError("its lists are nested too deeply") from None

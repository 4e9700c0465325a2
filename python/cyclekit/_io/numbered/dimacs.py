"""Reads DIMACS graphs. The grammar is in the core's `io/dimacs.hpp`."""

from ... import _core
from ..._columns import ROLES
from ..._core import io as core
from ..._errors import InputError
from ..reading import AnyGraph, Options, Report, build_graph
from ..streams.text import Text
from ..two_way import settle_arcs, settle_edges
from ..vertex_list import VertexList


def read_dimacs(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "DIMACS"
    options.refuse_columns(report.format, *ROLES)
    vertex_list = VertexList()
    for first_line, comments in text.take_comments("c#%"):
        vertex_list.scan(first_line, comments)
    parsed = core.parse_dimacs(
        text.blocks(),
        run,
        weights=options.weight is not None,
        times=options.time is not False,
        directed=options.directed,
        decimal=options.decimal or "",
        first_line=text.first_line,
    )
    labels, n = vertex_list.labels(), parsed["num_vertices"]
    if labels is None:
        labels = range(1, n + 1)
    elif len(labels) != n:
        raise InputError(f"the comments at the top list {len(labels)} vertices, not {n}")
    if parsed["weights"]:
        report.columns["weight"] = "the third number"
    if parsed["times"]:
        report.columns["time"] = "the fourth number"
    values = report.numbers("weight", parsed["weights"]), report.numbers("time", parsed["times"])
    graph = build_graph(options, parsed["sources"], parsed["targets"], *values, labels)
    settle = settle_edges if parsed["has_undirected_edges"] else settle_arcs
    return settle(graph, vertex_list.settle(options), report)

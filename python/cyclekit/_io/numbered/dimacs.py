"""Reads DIMACS graphs. The grammar is in the core's `io/dimacs.hpp`."""

from ... import _core
from ..._core import io as core
from ..._errors import InputError
from ..._graph import DiGraph, Graph
from ..labels import VertexList
from ..reading import Options, Report, build_graph
from ..streams.text import Text


def read_dimacs(text: Text, options: Options, report: Report, run: _core.Run) -> DiGraph | Graph:
    report.format = "DIMACS"
    options.refuse_columns(report.format, "source", "target", "weight", "time")
    vertex_list = VertexList()
    for first_line, comments in text.take_comments("c#%"):
        vertex_list.scan(first_line, comments)
    sources, targets, weights, times, n = core.parse_dimacs(
        text.blocks(),
        run,
        weights=options.weight is not None,
        times=options.time is not False,
        directed=options.directed,
        decimal=options.decimal or "",
        first_line=text.first_line,
    )
    labels = vertex_list.labels()
    if labels is None:
        labels = range(1, n + 1)
    elif len(labels) != n:
        raise InputError(f"the comments at the top list {len(labels)} vertices, not {n}")
    if weights:
        report.columns["weight"] = "the third number"
    if times:
        report.columns["time"] = "the fourth number"
    values = report.numbers("weight", weights), report.numbers("time", times)
    return build_graph(options, sources, targets, *values, labels)

"""Reads METIS and PACE graphs. The grammar is in the core's `io/metis.hpp`."""

import itertools
import re
from typing import TYPE_CHECKING

import numpy as np

from ... import _core
from ..._columns import ROLES
from ..._core import io as core
from ..._errors import InputError
from ..._graph import Graph
from ..._numbers import Numbers
from ..._two_way import merged
from ..reading import AnyGraph, Options, Report, build_graph, spell_option
from ..streams.text import Text
from ..two_way import count_mirrored, settle_arcs

if TYPE_CHECKING:
    from ..._core.io import ParsedMetis

_SAMPLE_LINES = 60
_LINE = re.compile(rb"(?<![^\r\n])[ \t]*([^\s%#][^\r\n]*)")
_HEADER = re.compile(rb"\d{1,10}\s+\d{1,10}(\s+[01]{1,3}(\s+\d{1,3})?)?\s*")
_AS_METIS, _AS_EDGE_LIST = spell_option("format='metis'"), spell_option("format='edgelist'")


def is_metis(
    text: Text, has_suffix: bool, options: Options, report: Report, run: _core.Run
) -> bool:
    """Tells METIS from an edge list of integers, and reports a guess where it may be either.

    The rows of an edge list are equally wide. METIS must have the counts of its first line.
    """
    lines = [m[1] for m in itertools.islice(_LINE.finditer(text.whole_lines()), _SAMPLE_LINES)]
    if not lines or not _HEADER.fullmatch(lines[0]):
        return False
    if {"source", "target"} & set(options.wanted().chosen()) or options.header is not None:
        return False
    widths = {len(line.partition(b"#")[0].split()) for line in lines}
    # With weight=None, the rows of an edge list may differ after their second cell.
    may_be_edges = len(widths) == 1 or (options.weight is None and min(widths) > 1)
    n, m = map(int, lines[0].split()[:2])
    # A long edge list is streamed, so the whole text is loaded only if it may well be METIS.
    if has_suffix or len(widths) > 1 or (n > _SAMPLE_LINES and m in (n, 2 * n)):
        text.document()
    if not text.is_all_in_head:
        return False
    fits = _fits_its_counts(text.head, needs_all_lists=may_be_edges and not has_suffix, run=run)
    if not may_be_edges:
        return fits or has_suffix
    if fits and has_suffix and options.reader_version > 1:
        return True
    if fits or has_suffix:
        doubt = "it is also valid METIS" if fits else "it is named like METIS, but is not valid"
        report.guesses.append(
            f"the file is read as an edge list, though {doubt}; pass {_AS_METIS} or {_AS_EDGE_LIST}"
        )
    return False


def _fits_its_counts(document: bytes, needs_all_lists: bool, run: _core.Run) -> bool:
    try:
        parsed = core.parse_metis([document], run)
    except InputError:
        return False
    if needs_all_lists and not 0 < parsed["num_vertices"] <= parsed["num_lists"]:
        return False
    return len(parsed["sources"]) == parsed["num_edges"] or _is_symmetric(parsed)


def _is_symmetric(parsed: "ParsedMetis") -> bool:
    """Returns whether each edge is listed at both of its ends, with one weight."""
    weights = parsed["weights"] and Numbers(parsed["weights"]["values"])
    graph = Graph(parsed["sources"], parsed["targets"], weights)
    return count_mirrored(graph) == parsed["num_edges"]


def read_metis(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    options.refuse_columns("METIS", *ROLES)
    parsed = core.parse_metis(text.blocks(), run)
    sources, targets, n = parsed["sources"], parsed["targets"], parsed["num_vertices"]
    weights = report.numbers("weight", parsed["weights"] if options.weight is not None else None)
    if weights:
        report.columns["weight"] = "the number after each neighbour"
    graph = build_graph(options, sources, targets, weights, None, range(1, n + 1))

    if len(sources) == parsed["num_edges"]:
        report.format = "METIS, directed as in PACE"
        # Only a last blank line is commonly trimmed.
        if parsed["num_lists"] < n - 1 and len(sources):
            report.guesses.append(
                f"only {parsed['num_lists']} of the {n} vertices have a line, so the others are "
                "taken to have no successors; is the file cut off, or were blank lines removed?"
            )
        return settle_arcs(graph, options, report)

    report.format = "METIS"
    if not _is_symmetric(parsed):
        raise InputError(
            "it lists twice as many neighbours as its first line has edges, "
            "but not each edge at both of its ends"
        )
    if isinstance(graph, Graph):
        return merged(graph, np.flatnonzero(sources > targets))
    report.guesses.append(
        "the graph is undirected, so each edge is read as an arc in each direction; "
        "read it with directed=False, or with the basis command"
    )
    return graph

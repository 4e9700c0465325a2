"""Tells the kinds of text table apart: square tables, rules, arrows and edge lists."""

import dataclasses
import itertools
import re

from ... import _core
from ..._errors import InputError
from ..formats import is_own_table
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from .arrows import are_arrows, read_arrows
from .edge_list import read_edge_list
from .free_rows import skipped_row_warning
from .markdown import without_rulers
from .preamble import read_preamble
from .rules import are_rules, read_adjacency_list, read_rules
from .square import find_square, read_square

_COMMENTED_ROW = re.compile(rb".\w+(: |\s?-+>)")
_FULL_WIDTH_COMMA = "\uff0c".encode()


def read_table(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    is_own = is_own_table(text.head) and options.format != "matrix"
    preamble = read_preamble(text, options, report)
    options = preamble.vertex_list.settle(options)
    if is_own:
        return read_edge_list(text, preamble, options, report, run)

    text, options = without_rulers(text, options)
    has_chosen_ends = options.source is not None or options.target is not None
    if not has_chosen_ends and options.format != "edgelist":
        if square := find_square(text, preamble, options, report):
            return read_square(text, square, options, report, run)
        if options.format == "matrix":
            raise InputError(
                "this is no square table, whose header names the same vertices as its first column"
            )
    if not has_chosen_ends and options.delimiter is None and options.header is None:
        if preamble.is_from_networkx and options.format is None:
            return read_adjacency_list(text, options, report, run)
        has_arrows = are_arrows(text, options)
        if has_arrows or are_rules(text, options):
            rows_above = (
                k for k, comment in preamble.comments.items() if _COMMENTED_ROW.match(comment)
            )
            report.guesses += map(skipped_row_warning, itertools.islice(rows_above, 1))
            return (read_arrows if has_arrows else read_rules)(text, options, report, run)
    if _has_only_full_width_commas(text) and options.delimiter is None:
        text = text.rewritten(text.document().replace(_FULL_WIDTH_COMMA, b","))
        return read_table(text, dataclasses.replace(options, delimiter=","), report, run)
    return read_edge_list(text, preamble, options, report, run)


def _has_only_full_width_commas(text: Text) -> bool:
    """Returns whether the first row has such commas, and none of the usual delimiters."""
    first_row = b"".join(text.head[:1000].splitlines()[:1]).strip()
    return _FULL_WIDTH_COMMA in first_row and set(first_row).isdisjoint(b",;|\t ")

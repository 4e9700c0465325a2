"""Reads edge lists: CSV, TSV and whitespace tables with one edge a row."""

import dataclasses
import re
import reprlib
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from ... import _core
from ..._columns import choose_columns, column_title, is_weight_name
from ..._core import io as core
from ..._doubts import doubts_about_labels
from ..._errors import InputError
from ..._vertices import Ids, IntegerLabels
from ..errors import LineError
from ..labels import decode_names, names_of_labels, number_names
from ..reading import DEFAULT_COMMENTS, AnyGraph, Options, Report, build_graph, spell_option
from ..streams.text import Text
from ..two_way import settle_arcs, settle_edges
from ..vertex_list import find_listed
from . import misreadings
from .layout import Layout, find_layout
from .preamble import Preamble

if TYPE_CHECKING:
    from ..._core.io import ParsedTable

# By default, `networkx.write_edgelist` writes rows like this: 0 1 {'weight': 3}
_NETWORKX_ROW = re.compile(rb"[^\s{,;]+ [^\s{,;]+ \{('.*)?\}\s*(\n|\Z)")
_NO_COMMENTS = spell_option("comments=''")


def read_edge_list(
    text: Text, preamble: Preamble, options: Options, report: Report, run: _core.Run
) -> AnyGraph:
    if _NETWORKX_ROW.match(text.head):
        text = _without_dictionaries(text, options, report)
        options = dataclasses.replace(options, weight=options.weight and ..., delimiter=" ")
    layout, options = _find_layout(text, preamble, options, report)
    first = layout.header or next(iter(layout.body), None)
    if first is None or layout.width < 2:
        _refuse_table(text, layout, preamble, options, run)
    names = layout.header.cells if layout.header else None
    try:
        place, kinds = "the table", layout.column_kinds()
        columns = choose_columns(names, kinds, place, options.wanted(), report.guesses)
    except InputError as error:
        raise LineError(first.line, str(error).removeprefix(f"{place}: ")) from None
    _describe(layout, columns, report)

    parsed = _parse_rows(text, layout, columns, options, run)
    names_of_ends = decode_names(parsed["names"], parsed["lines"], text.is_decoded, report)
    listed = preamble.vertex_list.labels()
    vertices, labels = _number_vertices(parsed, names_of_ends, listed)
    sources, targets = parsed["sources"], parsed["targets"]
    if vertices is not None:
        sources, targets = vertices[sources], vertices[targets]
    values = report.numbers("weight", parsed["weights"]), report.numbers("time", parsed["times"])
    graph = build_graph(options, sources, targets, *values, labels)

    if listed is None:
        table = misreadings.Table(layout, columns, graph, options)
        if names_of_ends:
            misreadings.refuse_heading_with_vertices(table)
            misreadings.refuse_comment_like_names(table, preamble, parsed["last_comment"])
        report.guesses += misreadings.doubts_about_shape(table) or doubts_about_labels(
            labels, sources, targets
        )
        comments = ({} if layout.header else preamble.comments) | parsed["row_like_comments"]
        report.guesses += misreadings.doubts_about_comments(table, comments)
    if (line := parsed["last_comment"]) and layout.delimiter != " ":
        report.notes.append(f"comments among the edges are skipped, the last on line {line}")
    has_arrows = misreadings.operators_between_ends(layout, columns) & misreadings.ARROWS
    return (settle_arcs if has_arrows else settle_edges)(graph, options, report)


def _without_dictionaries(text: Text, options: Options, report: Report) -> Text:
    """Returns the same lines with each dictionary replaced by its weight, if it has one."""
    key = options.weight if isinstance(options.weight, str) else "weight"
    value = rb"(?:.*?'%s': (?:np\.\w+\()?([^,)}\n]+))?" % re.escape(key.encode(errors="replace"))
    rows = re.sub(rb"(?m)^([^{\n]*)\{%s.*" % value, rb"\1\2", text.document())
    if len(rows.split(b"\n", 1)[0].split()) < 3:
        if key != "weight":
            raise LineError(text.first_line, f"the edge has no attribute {key!r}")
        keys = re.findall(r"'(\w{1,40})': ", text.head[:1000].decode(errors="replace"))
        if options.weight is ... and (other := next(filter(is_weight_name, keys), None)):
            report.guesses.append(
                f"the edges have no 'weight', so each weighs 1; to weigh by {other!r}, pass it as "
                + spell_option("weight=")
            )
    report.notes.append(f"of the attributes that NetworkX wrote, only {key!r} is read")
    return text.rewritten(rows)


def _find_layout(
    text: Text, preamble: Preamble, options: Options, report: Report
) -> tuple[Layout, Options]:
    """Finds the layout. If a header has only comments below it that are rows, they are its rows."""
    lines = text.whole_lines()
    layout = find_layout(lines, text.first_line, preamble.last_comment, options)
    if layout.body or not layout.header or options.comments != DEFAULT_COMMENTS:
        return layout, options
    plain = dataclasses.replace(options, comments="", delimiter=layout.delimiter)
    other = find_layout(lines, text.first_line, None, plain)
    if other.header != layout.header or not other.body:
        return layout, options
    if any(len(row.cells) < layout.width or not row.cells[0][1:2].strip() for row in other.body):
        return layout, options
    report.guesses.append(
        f"every row starts with {other.body[0].cells[0][0]!r}, so none is taken for a comment; "
        f"say so with {_NO_COMMENTS}"
    )
    return other, plain


def _refuse_table(
    text: Text, layout: Layout, preamble: Preamble, options: Options, run: _core.Run
) -> NoReturn:
    if layout.header or layout.body:
        row = layout.header or layout.body[0]
        raise LineError(
            row.line,
            f"expected a source and a target, but found the one cell {reprlib.repr(row.cells[0])}; "
            "set delimiter= (--delimiter) or format= (--format)",
        )
    # The core says what is wrong with a first row that it cannot split.
    parsed = core.parse_table(
        text.blocks(), run, layout.delimiter, options.comments, first_line=text.first_line, target=0
    )
    if len(parsed["sources"]):
        raise InputError("the first edge is too far down")
    hint = f"; if its comments are edges, pass {_NO_COMMENTS}" if preamble.comments else ""
    raise InputError(f"there are no edges{hint}")


def _describe(layout: Layout, columns: dict[str, int], report: Report) -> None:
    report.format = f"edge list with {layout.description}{'' if layout.header else ', no header'}"
    names = layout.header.cells if layout.header else None
    report.columns = {role: column_title(names, k) for role, k in columns.items()}
    if layout.title:
        first, last = layout.title[0].line, layout.title[-1].line
        lines = f"line {first} is" if first == last else f"lines {first} to {last} are"
        report.notes.append(f"{lines} skipped as a title")


def _parse_rows(
    text: Text, layout: Layout, columns: dict[str, int], options: Options, run: _core.Run
) -> "ParsedTable":
    # Without a header or with blanks for delimiters, a short row may have lost any of its cells.
    may_be_short = layout.header is not None and layout.delimiter != " "
    ends_only = layout.header is None and options.weight is None and "time" not in columns
    numeric = [columns[role] for role in ("weight", "time") if role in columns]
    return core.parse_table(
        text.blocks(),
        run,
        delimiter=layout.delimiter,
        comments=options.comments,
        decimal=options.decimal or layout.decimal_beside_groups(numeric),
        first_line=text.first_line,
        skip_through=layout.skip_through,
        least_cells=max(columns.values()) + 1 if may_be_short or ends_only else layout.width,
        most_cells=0 if ends_only else layout.width,
        source=columns["source"],
        target=columns["target"],
        weight=columns.get("weight"),
        time=columns.get("time"),
        expected_bytes=text.file_size,
    )


def _number_vertices(
    parsed: "ParsedTable", names: list[str], listed: Sequence[Hashable] | None
) -> tuple[Ids | None, Sequence[Hashable]]:
    """Returns the vertex of each name or integer, or None if that is its position, and the labels.

    `listed` has the labels that the comments at the top declare, if they do.
    """
    integers = parsed["integers"]
    extremes = (*integers[:1].tolist(), *integers[-1:].tolist())
    if listed is not None:
        _core.check_graph_size(len(listed), len(parsed["sources"]))
        if isinstance(listed, range) and not names and all(k in listed for k in extremes):
            return (integers - listed.start).astype(np.int32), listed
        return find_listed(names or integers.tolist(), names_of_labels(listed)), listed
    if not names:
        first, last = extremes or (0, -1)
        has_gaps = last - first + 1 != len(integers)
        return None, IntegerLabels(integers) if has_gaps else range(first, last + 1)
    vertices, labels = number_names(names)
    if vertices is not None and "" in labels:
        name = np.argmax(vertices == labels.index(""))
        raise LineError(parsed["lines"][name], "a vertex's name is blank")
    return vertices, labels

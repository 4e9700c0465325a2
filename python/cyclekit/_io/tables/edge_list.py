"""Reads edge lists: CSV, TSV and whitespace tables."""

import dataclasses
import re
import reprlib
from collections.abc import Hashable, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._core import io as core
from ..._errors import InputError
from ..._graph import DiGraph, Graph
from ..._vertices import Ids, IntegerLabels, number_vertices
from ..columns import choose_columns, has_wanted_names, is_weight_name
from ..labels import (
    VertexList,
    decode_names,
    labels_of_names,
    names_of_labels,
    odd_name_among_numbers,
)
from ..reading import Options, Report, build_graph
from ..streams.text import Text
from .layout import DELIMITERS, Layout, Row, find_layout

# What `networkx.write_edgelist` writes by default: 0 1 {'weight': 3}
_NETWORKX_ROW = re.compile(rb"[^\s{,;]+ [^\s{,;]+ \{('.*)?\}\s*(\n|\Z)")


def read_edge_list(text: Text, options: Options, report: Report, run: _core.Run) -> DiGraph | Graph:
    declared, last_comment = _read_preamble(text, options)
    if _NETWORKX_ROW.match(text.head):
        text = _without_dictionaries(text, options, report)
        options = dataclasses.replace(options, weight=options.weight and ..., delimiter=" ")
    layout = find_layout(text.whole_lines(), text.first_line, last_comment, options)
    first = layout.header or next(iter(layout.body), None)
    if first is None or layout.width < 2:
        _refuse_table(text, layout, options, run)
    names = layout.header.cells if layout.header else None
    columns = choose_columns(names, layout.column_kinds(), f"line {first.line}", options, report)
    _describe(layout, report)

    # Without a header or with blanks for delimiters, a short row may have lost any of its cells.
    may_be_short = layout.header is not None and layout.delimiter != " "
    ends_only = layout.header is None and options.weight is None and "time" not in columns
    numeric = [columns[role] for role in ("weight", "time") if role in columns]
    sources, targets, weights, times, integers, cells, lines, comment = core.parse_table(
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

    vertex_names = decode_names(cells, lines, text.is_decoded, report)
    vertices: Ids | None
    if declared is not None:
        _core.check_graph_size(len(declared), len(sources))
        vertices, labels = _look_up(integers, vertex_names, declared), declared
    elif cells:
        vertices, labels = _number_names(vertex_names, lines)
        _check_skipped_rows(layout, columns, set(labels), options)
        if (odd := odd_name_among_numbers(labels)) is not None:
            report.guesses.append(
                f"most vertices are numbers, but {reprlib.repr(odd)} is not, so all are text"
            )
        above = last_comment if layout.header is None else None
        _check_comments(above, comment, vertex_names, options)
    else:
        vertices, labels = None, _integer_labels(integers)
    if comment and layout.delimiter != " ":
        report.notes.append(f"comments among the edges are skipped, the last on line {comment}")
    if vertices is not None:
        sources, targets = vertices[sources], vertices[targets]
    values = report.numbers("weight", weights), report.numbers("time", times)
    return build_graph(options, sources, targets, *values, labels)


def _read_preamble(text: Text, options: Options) -> tuple[Sequence[Hashable] | None, Row | None]:
    """The vertices that the comments at the top declare, and the last of those comments."""
    vertex_list, last_comment = VertexList(), None
    for first_line, comments in text.take_comments(options.comments):
        vertex_list.scan(first_line, comments)
        if lines := comments.rstrip().splitlines():
            comment = lines[-1].strip().decode(errors="replace")
            last_comment = Row(first_line + len(lines) - 1, [comment])
    return vertex_list.labels(), last_comment


def _without_dictionaries(text: Text, options: Options, report: Report) -> Text:
    """The same lines with each dictionary replaced by its weight, if it has one."""
    key = options.weight if isinstance(options.weight, str) else "weight"
    value = rb"(?:.*?'%s': (?:np\.\w+\()?([^,)}\n]+))?" % re.escape(key.encode(errors="replace"))
    rows = re.sub(rb"(?m)^([^{\n]*)\{%s.*" % value, rb"\1\2", text.document())
    if key != "weight" and len(rows.split(b"\n", 1)[0].split()) < 3:
        raise InputError(f"line {text.first_line}: the edge has no attribute {key!r}")
    report.notes.append(f"of the attributes that NetworkX wrote, only {key!r} is read")
    return Text(iter([b"\n" * (text.first_line - 1), rows]), text.is_decoded)


def _refuse_table(text: Text, layout: Layout, options: Options, run: _core.Run) -> NoReturn:
    if layout.header or layout.body:
        row = layout.header or layout.body[0]
        raise InputError(
            f"line {row.line}: expected a source and a target, but found the one cell "
            f"{reprlib.repr(row.cells[0])}; set delimiter= (--delimiter) or format= (--format)"
        )
    # The core says what is wrong with a first row that it cannot split.
    parsed = core.parse_table(
        text.blocks(), run, layout.delimiter, options.comments, first_line=text.first_line, target=0
    )
    raise InputError("the first edge is too far down" if len(parsed[0]) else "there are no edges")


def _describe(layout: Layout, report: Report) -> None:
    delimiter = DELIMITERS.get(layout.delimiter, repr(layout.delimiter))
    report.format = f"edge list with {delimiter}{'' if layout.header else ', no header'}"
    if layout.title:
        first, last = layout.title[0].line, layout.title[-1].line
        lines = f"line {first} is" if first == last else f"lines {first} to {last} are"
        report.notes.append(f"{lines} skipped as a title")


def _integer_labels(integers: NDArray[np.int64]) -> Sequence[Hashable]:
    first, last = (int(integers[0]), int(integers[-1])) if len(integers) else (0, -1)
    return range(first, last + 1) if last - first + 1 == len(integers) else IntegerLabels(integers)


def _number_names(names: list[str], lines: NDArray[Any]) -> tuple[Ids | None, Sequence[Hashable]]:
    """Each name's vertex, or None if that is its position, and the labels of the vertices."""
    labels = labels_of_names(names)
    if labels == names:
        return None, names
    if "" in labels:
        raise InputError(f"line {lines[labels.index('')]}: a vertex's name is blank")
    vertices, _, distinct = number_vertices(labels, labels)
    return vertices, distinct


def _look_up(integers: NDArray[np.int64], names: list[str], declared: Sequence[Hashable]) -> Ids:
    """The position of each integer or name in the list of vertices at the top of the file."""
    extremes = (*integers[:1].tolist(), *integers[-1:].tolist())
    if isinstance(declared, range) and not names and all(k in declared for k in extremes):
        return (integers - declared.start).astype(np.int32)
    position = {name: vertex for vertex, name in enumerate(names_of_labels(declared))}
    try:
        return np.array([position[str(name)] for name in names or integers.tolist()], np.int32)
    except KeyError as error:
        raise InputError(
            f"the vertex {reprlib.repr(error.args[0])} is not in the list of vertices in the "
            "comments at the top; add it there, or remove the list"
        ) from None


def _check_comments(above: Row | None, line: int, names: list[str], options: Options) -> None:
    """Refuses to skip a line as a comment where vertices have names such as "#tag"."""
    if not line and above and above.cells[0][1:2].isalnum():
        line = above.line
    marks = tuple(options.comments)
    if line and any(name.startswith(marks) for name in names):
        raise InputError(
            f"line {line} may be a comment or an edge, as some names start with the same mark; "
            "if it is an edge, put its source in quotes, or pass comments='' (--comments '')"
        )


def _check_skipped_rows(
    layout: Layout, columns: dict[str, int], labels: set[Hashable], options: Options
) -> None:
    """Refuses a row that was taken for a header or title, but reads as an edge of this graph."""
    header = layout.header
    if header and (
        options.header
        or has_wanted_names(header.cells, options)
        or ("weight" in columns and is_weight_name(header.cells[columns["weight"]]))
    ):
        return
    source, target = columns["source"], columns["target"]
    for row in layout.title + ([header] if header else []):
        known = [cell in labels for k, cell in enumerate(row.cells) if k in (source, target)]
        # With just one known end, the header would be an edge on no cycle.
        if len(known) == 2 and (all(known) if row is header else any(known)):
            raise InputError(
                f"line {row.line} may be a heading or an edge, as it names vertices; "
                "say whether there is a header with header= (--header, --no-header)"
            )

"""Reads and writes Graphviz's DOT language. The grammar is in the core's `io/dot.hpp`."""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._columns import NUMBER
from ..._core import io as core
from ..._doubts import lookalikes
from ..._errors import InputError
from ..._text import counted
from ..labels import decode_names, names_of_labels
from ..reading import AnyGraph, Options, Report, spell_option
from ..streams.text import Text
from ..vertex_list import VertexList, find_listed
from .attributes import AttributedEdges, graph_of_edges

if TYPE_CHECKING:
    from ..._core.io import DotAttribute, ParsedDot

# These attributes of Graphviz hold numbers about the drawing, so none is guessed to be a weight.
_DRAWING = re.compile(
    r"(pen|arrow|font|label|head|tail|same|x)\w*|\w*color\w*|minlen|len|l[ph]\w*|ltail|pos|layer"
    r"|constraint|decorate|showboxes|nojustify|comment|\w*tooltip|class|width|height|style|_\w+"
)
_SERIAL_ID = re.compile(r"(?i)(n|node)?\d+")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_CONTROL = re.compile(r"[\0-\x1f\x7f]")
# Graphviz refuses a string of more than 16,384 bytes, so a long one is written in parts.
_STRING_PART = re.compile(r"(?:\\.|[^\\]){1,2000}")


def read_dot(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "DOT"
    vertex_list = VertexList()
    for first_line, comments in text.take_comments("#"):
        vertex_list.scan(first_line, comments)
    parsed = core.parse_dot(text.document(), run, text.first_line)
    if line := parsed["first_split_numeral"]:
        report.guesses.append(
            f"on line {line} a number runs into a word, which Graphviz and cyclekit read as two "
            "names; put quotes around it"
        )

    sources, targets = parsed["sources"], parsed["targets"]
    ids = decode_names(parsed["ids"], parsed["vertex_lines"], text.is_decoded, report)
    if (labels := vertex_list.labels()) is not None:
        if len(labels) != len(ids):
            raise InputError(f"the comments at the top list {len(labels)} vertices, not {len(ids)}")
        vertices = find_listed(ids, ids_of_labels(labels))
        sources, targets = vertices[sources], vertices[targets]
    else:
        names = _names_behind_serial_ids(ids, parsed, text, report) or ids
        labels = labels_of_ids(names)
        report.guesses += filter(None, [lookalikes(names)])

    values = np.array([value.decode(errors="replace") for value in parsed["values"]], dtype=object)
    attributes = {a["name"].decode(errors="replace"): a for a in parsed["edge_attributes"]}

    def cells(name: str) -> list[str]:
        texts: list[str] = values[_value_ids(attributes[name], len(sources))].tolist()
        return texts

    chosen = options.wanted().chosen().values()
    samples = {
        name: values[attribute["values"].max()]
        for name, attribute in attributes.items()
        if attribute["values"].any() and (name in chosen or not _DRAWING.fullmatch(name))
    }
    edges = AttributedEdges(
        sources, targets, labels, samples, cells, parsed["directed"], parsed["edge_lines"], True
    )
    graph = graph_of_edges(edges, options, report, run)
    drawn: dict[str, list[str]] = {
        name: cells(name) for name in ("dir", "style", "label") if name in attributes
    }
    report.guesses += _doubts_about_drawing(drawn, options, report)
    return graph


def _value_ids(attribute: "DotAttribute", count: int) -> NDArray[Any]:
    """Returns the last value that each edge or vertex was given, or 0 for none."""
    value_ids = np.zeros(count, dtype=np.int32)
    value_ids[attribute["owners"]] = attribute["values"]
    return value_ids


def _doubts_about_drawing(
    drawn: dict[str, list[str]], options: Options, report: Report
) -> Iterator[str]:
    """Reports attributes that make the drawing show another graph than the one that is read."""
    for value in ("back", "both", "none") if options.directed else ():
        if count := drawn.get("dir", []).count(value):
            yield (
                f"dir={value} on {counted(count, 'edge')} is taken to change only the drawing; "
                "each edge is read as one arc, as it is written"
            )
    if count := sum("invis" in style for style in drawn.get("style", [])):
        yield f"invisible edges, which often only arrange the drawing, are read too: {count:,}"
    is_unweighted = options.weight is ... and "weight" not in report.columns
    if is_unweighted and drawn.get("label") and all(map(NUMBER.fullmatch, drawn["label"])):
        yield (
            "the edges' labels are numbers, but every edge weighs 1; to weigh by them, pass "
            + spell_option("weight='label'")
        )


def _names_behind_serial_ids(
    ids: list[str], parsed: "ParsedDot", text: Text, report: Report
) -> list[str] | None:
    """igraph, CMake and others number the nodes, and keep their names in an attribute."""
    if not all(map(_SERIAL_ID.fullmatch, ids)):
        return None
    for attribute in parsed["vertex_attributes"]:
        value_ids = _value_ids(attribute, len(ids))
        if value_ids.all() and len(np.unique(value_ids)) == len(ids):
            cells = [parsed["values"][k] for k in value_ids.tolist()]
            return decode_names(cells, parsed["vertex_lines"], text.is_decoded, report)
    return None


def labels_of_ids(ids: list[str]) -> Sequence[Hashable]:
    """Returns integers if all ids are integers. Other ids stay as they are, as in Graphviz."""
    return list(map(int, ids)) if all(map(_INTEGER.fullmatch, ids)) else ids


def ids_of_labels(labels: Sequence[Hashable]) -> list[str]:
    """Returns a distinct id for each label, which Graphviz draws as the label's own text."""
    return [name.replace("\\", "\\\\") for name in names_of_labels(labels, _without_controls)]


def _without_controls(text: str) -> str:
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def quote(text: str) -> str:
    """Returns an id in quotes, within which nothing is a keyword, a port or HTML."""
    parts = _STRING_PART.findall(text.replace('"', '\\"'))
    return '"' + '" + "'.join(parts) + '"'


def declare_vertices(ids: list[str]) -> Iterator[str]:
    """Yields a line for each vertex, which keeps their order and the isolated ones."""
    for name in ids:
        # Graphviz expands entities such as &lt; in a label, and hides an id that starts with %.
        needs_label = "&" in name or name.startswith("%")
        label = f" [label={quote(name.replace('&', '&amp;'))}]" if needs_label else ""
        yield f"  {quote(name)}{label};\n"

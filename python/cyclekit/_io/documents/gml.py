"""Reads GraphML and GML through NetworkX."""

import re
import reprlib
import warnings
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from ... import _core
from ..._core import io as core
from ..._errors import InputError
from ..._graph import DiGraph, Graph
from ..._numbers import Numbers
from ..columns import choose_columns
from ..labels import decode_names, labels_of_names
from ..reading import Options, Report, build_graph
from ..streams.text import Text, check_encoding, transcode
from ..tables.layout import kind_of_cells

_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>\r\n]*\?>")
_DECLARED_ENCODING = re.compile(rb"""encoding\s*=\s*["']([\w.-]+)""")
# NetworkX reads the number 1e-5 as 1, and the rest as another attribute.
_GML_BARE_EXPONENT = re.compile(r'"[^"]*"|#.*|(?<![\w.])(\d+)([eE][+-]?\d+)')


def read_graphml(text: Text, options: Options, report: Report, run: _core.Run) -> DiGraph | Graph:
    report.format = "GraphML"
    document, encoding = text.document(), "utf-8"
    if declaration := _XML_DECLARATION.match(document):
        declared = _DECLARED_ENCODING.search(declaration[0])
        # A file that says UTF-16 in single bytes has been converted since.
        if declared and not text.is_decoded and not declared[1].lower().startswith(b"utf"):
            check_encoding(encoding := declared[1].decode())
        document = document[declaration.end() :]
    xml = b"".join(transcode(iter([document]), encoding)).decode()
    if "<!ENTITY" in xml:
        raise InputError("XML entities, which can expand without limit, are not read")

    parsed = _parse(report, lambda nx: nx.parse_graphml(xml, str, str, force_multigraph=True))
    # NetworkX merges parallel edges that share an id, and passes over nested graphs.
    count = len(re.findall(r"<(?:\w+:)?edge[\s/>]", _without_asides(xml)))
    if count != parsed.number_of_edges():
        raise InputError(
            f"only {parsed.number_of_edges()} of its {count} edges can be read; the rest share an "
            "id with a parallel edge, or are in a nested or second graph"
        )
    # igraph, yEd and others number the nodes n0, n1, ... and keep the names in an attribute.
    has_own_ids = not all(re.fullmatch(r"n\d+", node) for node in parsed)
    return _convert(parsed, () if has_own_ids else ("name", "label"), options, report, run)


def _without_asides(xml: str) -> str:
    return re.sub(r"(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>", "", xml)


def read_gml(text: Text, options: Options, report: Report, run: _core.Run) -> DiGraph | Graph:
    report.format = "GML"
    cells = text.document().splitlines()
    gml = "\n".join(decode_names(cells, range(1, len(cells) + 1), text.is_decoded, report))
    gml = _GML_BARE_EXPONENT.sub(lambda m: f"{m[1]}.{m[2]}" if m[1] else m[0], gml)
    if not re.search(r"\bmultigraph\s+1\b", gml):  # only NetworkX announces parallel edges
        gml = re.sub(r"(?m)^([ \t]*graph\s*\[)", r"\1 multigraph 1 ", gml, count=1)
    parsed = _parse(report, lambda nx: nx.parse_gml(gml.split("\n"), label=None))
    return _convert(parsed, ("label", "name"), options, report, run)


def _parse(report: Report, parse: Callable[[Any], Any]) -> Any:
    try:
        import networkx
    except ImportError:
        raise InputError(
            f"{report.format} is read through NetworkX; install it with: pip install networkx"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of ports and untyped keys, neither of which matters
            return parse(networkx)
    except MemoryError:
        raise
    except Exception as error:  # on damaged input its parsers raise errors of many kinds
        reason = " ".join(str(error)[:200].split())
        reason = re.sub(r"at \((\d+), \d+\)$", r"on line \1", reason)
        raise InputError(f"not valid {report.format}: {reason}") from None


def _convert(
    parsed: Any, name_keys: tuple[str, ...], options: Options, report: Report, run: _core.Run
) -> DiGraph | Graph:
    options.refuse_columns(report.format, "source", "target")
    if options.directed and not parsed.is_directed():
        raise InputError(
            "the graph is undirected; read it with directed=False, or with the basis command"
        )
    defaults = parsed.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    edges = [(u, v, defaults | data) for u, v, data in parsed.edges(data=True)]
    keys = dict.fromkeys(key for _, _, data in edges for key in data)
    names = ["source", "target", *(k for k in keys if k.lower() not in ("source", "target"))]

    def cells(name: str) -> list[str]:
        return [str(data[name]) if name in data else "" for _, _, data in edges]

    samples: dict[str, list[str]] = {name: [] for name in names}
    for _, _, data in edges:
        for name, value in data.items():
            if name in samples and not samples[name]:
                samples[name].append(str(value))
    kinds = [kind_of_cells(samples[name]) for name in names]
    columns = choose_columns(names, kinds, "edge attributes", options, report) if edges else {}
    for role in ("source", "target"):
        report.columns.pop(role, None)
    weights, times = (
        _as_written(cells(names[columns[role]]), role, edges, report, run)
        if role in columns
        else None
        for role in ("weight", "time")
    )
    vertex = {node: v for v, node in enumerate(parsed)}
    sources, targets = (np.array([vertex[e[k]] for e in edges], dtype=np.int32) for k in (0, 1))
    return build_graph(options, sources, targets, weights, times, _labels(parsed, name_keys))


def _as_written(
    cells: list[str], role: str, edges: list[Any], report: Report, run: _core.Run
) -> Numbers | None:
    """A float's shortest text is the decimal in the file, if that had at most 15 digits."""

    def refuse(edge: int, cause: str) -> InputError:
        return InputError(f"edge {edge} {reprlib.repr(edges[edge][:2])}: {cause}")

    for edge, cell in enumerate(cells):
        if len(cell.split()) != 1 or '"' in cell:
            fault = f"{reprlib.repr(cell)} is not a number" if cell.strip() else "is missing"
            raise refuse(edge, f"the {role} {fault}")
    text = "\n".join(cell.strip() for cell in cells).encode(errors="replace")
    try:
        return report.numbers(role, core.parse_numbers([text], run, role, 0))
    except InputError as error:
        place, _, cause = str(error).partition(": ")
        raise refuse(int(place.removeprefix("line ")), cause) from None


def _labels(parsed: Any, name_keys: tuple[str, ...]) -> list[Hashable]:
    """The first attribute that tells all nodes apart, or else their ids."""
    for key in name_keys:
        values = [data.get(key) for _, data in parsed.nodes(data=True)]
        if all(isinstance(v, str | int) for v in values) and len(set(values)) == len(values):
            break
    else:
        values = list(parsed)
    labels = labels_of_names(list(map(str, values)))
    return labels if len(set(labels)) == len(labels) else values

"""Reads JSON: NetworkX's node-link form here, and mappings and lists of edges as in Python.

A few tools wrap those forms in records of their own, which are unwrapped first.
"""

import dataclasses
import decimal
import json
import re
import reprlib
from collections import Counter
from collections.abc import Callable, Hashable
from itertools import chain, islice
from typing import Any

import numpy as np

from ... import _core
from ..._columns import has_end_names
from ..._core.io import MAX_COLUMNS
from ..._errors import InputError
from ..errors import LineError
from ..labels import decode_document
from ..objects import graph_of_object
from ..reading import AnyGraph, Options, Report
from ..streams.text import Text
from ..two_way import settle_edges
from .attributes import AttributedEdges, graph_of_edges
from .vertex_ids import VertexIds

_MAX_DIGITS = 2000
_MAX_EXPONENT = 400
# The form of a mapping's records is judged from this many.
_SAMPLE_RECORDS = 100
# A lone key of one of these names only wraps the graph.
_WRAPPERS = ("graph", "data", "dependencies", "edges", "links", "arcs")
_EDGE_LISTS = ("links", "edges", "arcs")
# A vertex's record, as pydeps and others write it, has its successors under one of these names.
_SUCCESSOR_LISTS = ("imports", "dependencies", "deps", "depends_on", "dependsOn", "requires")
_NAME_KEYS = ("id", "key", "name", "label")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"), ("v", "w"))
_VALUE_START = re.compile(r"\S")


def read_json(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    report.format = "JSON"
    try:
        content = _unwrapped(_parse(text, report))
        if _edge_list_name(content):
            report.format = "JSON, nodes and links"
            return _read_node_link(content, options, report, run)
        return graph_of_object(content, options, report, run)
    except RecursionError:
        raise InputError("its lists are nested too deeply") from None


def _parse(text: Text, report: Report) -> Any:
    """Returns the one value of the text, or a list of them if it has one on each line."""
    try:
        document = text.document().decode()
    except UnicodeDecodeError:
        document = decode_document(text, report)
    values = _decode_values(document)
    # `json` keeps only the last value of a repeated key, which would lose edges. Looking at every
    # object doubles the time, so that is done only if there may be more colons than kept keys.
    characters = np.frombuffer(text.head, np.uint8)
    before_colons = characters[:-1][characters[1:] == ord(":")]
    colons = int(np.isin(before_colons, list(b'" \t\n\r')).sum())
    if _count_keys(values, colons) < colons:
        _decode_values(document, _refuse_repeats)
    is_one_record = isinstance(values[0], dict) and _is_edge_record(values[0])
    return values if len(values) > 1 or is_one_record else values[0]


def _decode_values(document: str, on_object: Callable[[Any], Any] | None = None) -> list[Any]:
    # The context refuses a number that would need rounding or is far beyond the range of a float.
    exact = decimal.Context(_MAX_DIGITS, Emin=-_MAX_EXPONENT, Emax=_MAX_EXPONENT)
    exact.traps[decimal.Rounded] = exact.traps[decimal.Subnormal] = True
    decoder = json.JSONDecoder(object_pairs_hook=on_object, parse_float=exact.create_decimal)
    values: list[Any] = []
    position = 0
    try:
        while (start := _VALUE_START.search(document, position)) or not values:
            value, position = decoder.raw_decode(document, start.start() if start else position)
            values.append(value)
    except json.JSONDecodeError as error:
        is_cut_off = error.pos >= len(document.rstrip()) or error.msg.startswith("Unterminated")
        hint = "; is the file cut off?" * is_cut_off
        raise LineError(error.lineno, f"not valid JSON: {error.msg}{hint}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError(
            f"a number is beyond the limit of {_MAX_DIGITS} digits, or the range of a float"
        ) from None
    return values


def _count_keys(level: list[Any], enough: int) -> int:
    """Counts the keys of all objects, level by level, until there are enough."""
    count = 0
    while level:
        objects = [value for value in level if type(value) is dict]
        if (count := count + sum(map(len, objects))) >= enough:
            break
        lists = (value for value in level if type(value) is list)
        level = list(chain.from_iterable(chain(lists, map(dict.values, objects))))
    return count


def _refuse_repeats(pairs: list[tuple[str, Any]]) -> None:
    if len(dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {reprlib.repr(key)} is repeated in one object; join its values")


def _is_edge_record(record: dict[str, Any]) -> bool:
    is_flat = not any(isinstance(value, list | dict) for value in record.values())
    return is_flat and len(record) <= MAX_COLUMNS and has_end_names(list(record))


def _are_all(values: Any, kind: type) -> bool:
    return set(map(type, values)) == {kind}


def _unwrapped(content: Any) -> Any:
    """Returns a mapping, a list of edges, a dict of columns, or the node-link form."""
    if not isinstance(content, dict):
        if not isinstance(content, list):
            raise InputError("the JSON holds no graph, but only one value")
        return _list_of_vertices(content) or _rows_below_header(content) or content
    if content.get("format") == "cyclekit-result":
        raise InputError("this is a result that cyclekit printed, and not a graph")
    # Cytoscape and the JSON Graph Format put the nodes and edges one level down.
    for name in ("elements", "graph"):
        if isinstance(content.get(name), dict) and _edge_list_name(content[name]):
            return {"directed": content.get("directed", True)} | content[name]
    if isinstance(content.get("adjacency"), list) and _are_all(content["adjacency"], list):
        return _adjacency_as_links(content)
    if _edge_list_name(content):
        return content
    if len(content) == 1 and next(iter(content)) in _WRAPPERS:
        (inner,) = content.values()
        items = inner.values() if isinstance(inner, dict) else _as_list(inner)
        if _are_all(items, list) or (isinstance(inner, list) and _are_all(items, dict)):
            return _unwrapped(inner)
    if (table := _table_of_pandas(content)) is not None:
        return table
    if _are_all(content.values(), dict) and (key := _successor_list_name(content)):
        return {vertex: record.get(key) or [] for vertex, record in content.items()}
    # Single values beside lists are the settings of some document, unless they name vertices.
    kinds = set(map(type, content.values())) - {type(None)}
    has_settings = len(kinds) > 1 and kinds - {list, dict}
    if has_settings and not any(isinstance(v, str) and v in content for v in content.values()):
        raise InputError(
            "the JSON is no graph: expected a mapping from each vertex to its successors, "
            "a list of edges, or nodes and links"
        )
    return content


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _nodes_of(content: dict[str, Any]) -> Any:
    return content.get("nodes", content.get("vertices"))


def _rows_below_header(rows: list[Any]) -> list[dict[str, Any]] | None:
    """Returns the rows as records, if the first one names their columns."""
    names = _as_list(rows[0]) if len(rows) > 1 else []
    if (
        not _are_all(names, str)
        or not has_end_names(names[:MAX_COLUMNS])
        or not _are_all(rows, list)
    ):
        return None
    if any(cell in names[:2] for row in rows[1:] for cell in row):
        return None  # Vertices may be called u and v too.
    return _as_records(names, rows[1:])


def _as_records(names: list[str], rows: list[list[Any]]) -> list[dict[str, Any]]:
    if set(map(len, rows)) != {len(names)} or len(set(names)) < len(names):
        raise InputError("the rows do not fit the names of their columns")
    return [dict(zip(names, row, strict=True)) for row in rows]


def _edge_list_name(content: Any) -> str | None:
    """Returns the key of the edges, if the content is in node-link form."""
    for name in _EDGE_LISTS if isinstance(content, dict) else ():
        if isinstance(edges := content.get(name), list):
            has_nodes = isinstance(_nodes_of(content), list | dict)
            if _are_all(edges, dict) or (has_nodes and (not edges or _are_all(edges, list))):
                return name
    return None


def _table_of_pandas(content: dict[str, Any]) -> Any:
    """Returns the rows or columns of what `DataFrame.to_json` wrote, or else None."""
    rows = _as_list(content.get("data"))
    if content.keys() == {"schema", "data"} and _are_all(rows, dict):
        return rows
    if content.keys() - {"index"} == {"columns", "data"} and _are_all(rows, list):
        names, index = list(map(str, _as_list(content["columns"]))), _as_list(content.get("index"))
        records = _as_records(names, rows)
        if list(map(str, index)) == names:  # Then it is a square table.
            return _as_square(dict(zip(names, records, strict=False)))
        return records
    if not _are_all(content.values(), dict):
        return None
    first = next(iter(content.values()))
    if not first or any(inner.keys() != first.keys() for inner in content.values()):
        return None
    if not first.keys().isdisjoint(content):
        has_entries = not any(isinstance(cell, dict | list) for cell in first.values())
        is_square = len(content) > 1 and first.keys() == content.keys() and has_entries
        return _as_square(content) if is_square else None
    if _is_edge_record(first) and all(map(str.isdecimal, content)):
        return list(content.values())
    counts_rows = list(first) == list(map(str, range(len(first))))
    if 1 < len(content) <= MAX_COLUMNS and (counts_rows or has_end_names(list(content))):
        return [{name: column[row] for name, column in content.items()} for row in first]
    return None


def _as_square(rows: dict[str, dict[str, Any]]) -> list[dict[Any, Any]]:
    """Returns a square table as records whose first column, without a name, names the rows."""
    return [{None: name, **row} for name, row in rows.items()]


def _successor_list_name(records: dict[str, dict[str, Any]]) -> str | None:
    sample = list(islice(records.values(), _SAMPLE_RECORDS))
    for name in _SUCCESSOR_LISTS:
        if name not in records and any(isinstance(r.get(name), list) for r in sample):
            return name
    return None


def _list_of_vertices(records: list[Any]) -> dict[Hashable, list[Hashable]] | None:
    """Returns the successors of each vertex, if the list has a record for each, as pipdeptree's."""
    first = records[0] if records and isinstance(records[0], dict) else {}
    key = next((name for name in _SUCCESSOR_LISTS if isinstance(first.get(name), list)), None)
    if key is None or not _are_all(records, dict):
        return None
    successors: dict[Hashable, dict[Hashable, None]] = {}
    pending = list(records)
    for record in pending:  # A record may hold those of its successors, which join the list.
        items = _as_list(record.get(key))
        successors.setdefault(_name_of(record), {}).update(dict.fromkeys(map(_name_of, items)))
        pending += [item for item in items if isinstance(item, dict)]
    return {vertex: list(names) for vertex, names in successors.items()}


def _name_of(item: Any) -> Hashable:
    """Returns the name of a vertex that stands alone or in a record."""
    if not isinstance(item, dict):
        return _label(item)
    if (key := next((key for key in (*_NAME_KEYS, "package") if key in item), None)) is None:
        raise InputError(f"the record {reprlib.repr(item)[:200]} has no id or name")
    return _name_of(item[key])


def _adjacency_as_links(content: dict[str, Any]) -> dict[str, Any]:
    """Converts what `networkx.adjacency_data` returns. It lists an undirected edge at both ends."""
    nodes, lists = _as_list(content.get("nodes")), content["adjacency"]
    items = [*nodes, *(link for links in lists for link in links)]
    if len(nodes) != len(lists) or not all(
        isinstance(item, dict) and "id" in item for item in items
    ):
        raise InputError("the 'adjacency' does not fit the 'nodes'")
    links, done = [], set()
    for node, neighbours in zip(nodes, lists, strict=True):
        links += [
            link | {"source": node["id"], "target": link["id"]}
            for link in neighbours
            if content.get("directed", True) or _label(link["id"]) not in done
        ]
        done.add(_label(node["id"]))
    return content | {"links": links}


def _label(value: Any) -> Hashable:
    if type(value) is str or type(value) is int:
        return value
    if isinstance(value, list):
        return tuple(map(_label, value))
    if isinstance(value, decimal.Decimal):
        return float(value)
    raise InputError(f"{reprlib.repr(value)} cannot be the id of a node")


def _record(item: Any) -> dict[str, Any]:
    """Returns the attributes of a node or an edge, wherever its writer put them."""
    if isinstance(item, list):
        return dict(zip(("source", "target", "weight", "time"), item, strict=False))
    for name in ("data", "attributes", "metadata"):
        if isinstance(item.get(name), dict):
            item = item[name] | item
    return item  # type: ignore[no-any-return]


def _read_node_link(
    content: dict[str, Any], options: Options, report: Report, run: _core.Run
) -> AnyGraph:
    links = content[_edge_list_name(content) or ""]
    if links and (isinstance(links[0], list) or links[0] != _record(links[0])):
        links = list(map(_record, links))
    keys = _end_keys(links, options)
    try:
        ends = [[link[key] for link in links] for key in keys]
    except KeyError:
        edge = next(k for k, link in enumerate(links) if not link.keys() >= set(keys))
        raise InputError(f"edge {edge}: expected its ends in {keys[0]!r} and {keys[1]!r}") from None
    ends = [e if set(map(type, e)) <= {str, int} else list(map(_label, e)) for e in ends]

    ids, names = VertexIds(), _node_ids(_nodes_of(content))
    # In the form of D3, nodes have names and links have their positions.
    counts_nodes = all(type(end) is int and 0 <= end < len(names) for e in ends for end in e)
    if counts_nodes and _are_all(names, str):
        ends = [[names[end] for end in column] for column in ends]
    ids.declare_all(names)
    sources, targets = map(ids.mention_all, ends)
    ids.report_undeclared(report)

    edges = AttributedEdges.from_dicts(sources, targets, list(ids.numbers), links)
    for key in keys:
        edges.samples.pop(key, None)
    edges.is_arc = content.get("directed", True) is not False
    options = dataclasses.replace(options, source=None, target=None)
    if "directed" in content:
        return graph_of_edges(edges, options, report, run)
    # The file does not say that its links are arcs, so opposite ones may be parallel edges.
    graph = graph_of_edges(edges, dataclasses.replace(options, two_way="keep"), report, run)
    return settle_edges(graph, options, report)


def _end_keys(links: list[dict[str, Any]], options: Options) -> tuple[str, str]:
    usual = next((p for p in _END_KEYS if links and links[0].keys() >= set(p)), _END_KEYS[0])
    return str(options.source or usual[0]), str(options.target or usual[1])


def _node_ids(nodes: Any) -> list[Hashable]:
    """Returns the id of each node: the node itself, an entry of its record, or its position."""
    if isinstance(nodes, dict):
        return list(nodes)
    if not _are_all(nodes := _as_list(nodes), dict):
        return list(map(_label, nodes))
    records = nodes if nodes[0] == _record(nodes[0]) else list(map(_record, nodes))
    for key in _NAME_KEYS:
        if all(key in record for record in records):
            ids = [_label(record[key]) for record in records]
            if key == "id" or len(set(ids)) == len(ids):
                return ids
    return list(range(len(nodes)))

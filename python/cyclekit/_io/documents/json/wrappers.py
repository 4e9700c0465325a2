"""Takes a graph out of the records in which pandas, pydeps, Cytoscape and others wrap it."""

import reprlib
from collections.abc import Hashable
from itertools import islice
from typing import Any

from ...._columns import has_end_names
from ...._core.io import MAX_COLUMNS
from ...._errors import InputError
from .node_link import NAME_KEYS, edge_list_name, node_label
from .syntax import are_all, as_list, is_edge_record

# The form of a mapping's records is judged from this many.
_SAMPLE_RECORDS = 100
# A lone key of one of these names only wraps the graph.
_WRAPPERS = ("graph", "data", "dependencies", "edges", "links", "arcs")
# A vertex's record, as pydeps and others write it, has its successors under one of these names.
_SUCCESSOR_LISTS = ("imports", "dependencies", "deps", "depends_on", "dependsOn", "requires")


def unwrapped(content: Any) -> Any:
    """Returns a mapping, a list of edges, a dict of columns, or the node-link form."""
    if not isinstance(content, dict):
        if not isinstance(content, list):
            raise InputError("the JSON holds no graph, but only one value")
        return _list_of_vertices(content) or _rows_below_header(content) or content
    if content.get("format") == "cyclekit-result":
        raise InputError("this is a result that cyclekit printed, and not a graph")
    # Cytoscape and the JSON Graph Format put the nodes and edges one level down.
    for name in ("elements", "graph"):
        if isinstance(content.get(name), dict) and edge_list_name(content[name]):
            return {"directed": content.get("directed", True)} | content[name]
    if isinstance(content.get("adjacency"), list) and are_all(content["adjacency"], list):
        return _adjacency_as_links(content)
    if edge_list_name(content):
        return content
    if len(content) == 1 and next(iter(content)) in _WRAPPERS:
        (inner,) = content.values()
        items = inner.values() if isinstance(inner, dict) else as_list(inner)
        if are_all(items, list) or (isinstance(inner, list) and are_all(items, dict)):
            return unwrapped(inner)
    if (table := _table_of_pandas(content)) is not None:
        return table
    if are_all(content.values(), dict) and (key := _successor_list_name(content)):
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


def _rows_below_header(rows: list[Any]) -> list[dict[str, Any]] | None:
    """Returns the rows as records, if the first one names their columns."""
    names = as_list(rows[0]) if len(rows) > 1 else []
    if not are_all(names, str) or not has_end_names(names[:MAX_COLUMNS]) or not are_all(rows, list):
        return None
    if any(cell in names[:2] for row in rows[1:] for cell in row):
        return None  # Vertices may be called u and v too.
    return _as_records(names, rows[1:])


def _as_records(names: list[str], rows: list[list[Any]]) -> list[dict[str, Any]]:
    if set(map(len, rows)) != {len(names)} or len(set(names)) < len(names):
        raise InputError("the rows do not fit the names of their columns")
    return [dict(zip(names, row, strict=True)) for row in rows]


def _table_of_pandas(content: dict[str, Any]) -> Any:
    """Returns the rows or columns of what `DataFrame.to_json` wrote, or else None."""
    rows = as_list(content.get("data"))
    if content.keys() == {"schema", "data"} and are_all(rows, dict):
        return rows
    if content.keys() - {"index"} == {"columns", "data"} and are_all(rows, list):
        names, index = list(map(str, as_list(content["columns"]))), as_list(content.get("index"))
        records = _as_records(names, rows)
        if list(map(str, index)) == names:  # Then it is a square table.
            return _as_square(dict(zip(names, records, strict=False)))
        return records
    if not are_all(content.values(), dict):
        return None
    first = next(iter(content.values()))
    if not first or any(inner.keys() != first.keys() for inner in content.values()):
        return None
    if not first.keys().isdisjoint(content):
        has_entries = not any(isinstance(cell, dict | list) for cell in first.values())
        is_square = len(content) > 1 and first.keys() == content.keys() and has_entries
        return _as_square(content) if is_square else None
    if is_edge_record(first) and all(map(str.isdecimal, content)):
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
    if key is None or not are_all(records, dict):
        return None
    successors: dict[Hashable, dict[Hashable, None]] = {}
    pending = list(records)
    for record in pending:  # A record may hold those of its successors, which join the list.
        items = as_list(record.get(key))
        successors.setdefault(_name_of(record), {}).update(dict.fromkeys(map(_name_of, items)))
        pending += [item for item in items if isinstance(item, dict)]
    return {vertex: list(names) for vertex, names in successors.items()}


def _name_of(item: Any) -> Hashable:
    """Returns the name of a vertex that stands alone or in a record."""
    if not isinstance(item, dict):
        return node_label(item)
    if (key := next((key for key in (*NAME_KEYS, "package") if key in item), None)) is None:
        raise InputError(f"the record {reprlib.repr(item)[:200]} has no id or name")
    return _name_of(item[key])


def _adjacency_as_links(content: dict[str, Any]) -> dict[str, Any]:
    """Converts what `networkx.adjacency_data` returns. It lists an undirected edge at both ends."""
    nodes, lists = as_list(content.get("nodes")), content["adjacency"]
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
            if content.get("directed", True) or node_label(link["id"]) not in done
        ]
        done.add(node_label(node["id"]))
    return content | {"links": links}

"""Reads an attribute of the vertices of another library's graph."""

import reprlib
from collections.abc import Mapping
from typing import Any

from .._errors import InputError


def vertex_attribute(graph: Any, name: str) -> list[Any]:
    """Returns the value at each vertex, or None where it is missing, in the order of the labels."""
    packages = {base.__module__.partition(".")[0] for base in type(graph).__mro__}
    if "networkx" in packages and hasattr(graph, "nodes"):
        values = [value for _, value in graph.nodes(data=name)]
    elif "igraph" in packages:
        values = graph.vs[name] if name in graph.vertex_attributes() else [None] * graph.vcount()
    elif "rustworkx" in packages:
        values = [
            payload.get(name) if isinstance(payload, Mapping) else getattr(payload, name, None)
            for payload in graph.nodes()
        ]
    elif "rdkit" in packages:
        values = [atom.GetPropsAsDict().get(name) for atom in graph.GetAtoms()]
    else:
        raise InputError(
            f"{reprlib.repr(name)} names a vertex attribute, but a {type(graph).__name__} has "
            "none; pass a sequence, or a mapping from labels to numbers"
        )
    if values and all(value is None for value in values):
        raise InputError(f"no vertex has the attribute {reprlib.repr(name)}")
    return values

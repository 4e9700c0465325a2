"""Checks the graph, the costs and the protected vertices that users give."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import count, repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._errors import InputError
from ..._graph import BaseGraph, DiGraph, Graph
from ..._interop import Attribute, GraphLike, as_either_graph
from ..._interop.vertex_attributes import vertex_attribute
from ..._numbers import EdgeError, Numbers, Weight, as_numbers, as_vector, first_true
from ..._vertices import Ids
from ..constraints import NO_IDS

CostsLike = str | Mapping[Any, Weight | Decimal] | Iterable[Weight | Decimal] | ArrayLike | None
LabelsLike = Iterable[Hashable] | None


def as_stored(graph: GraphLike, weight: Attribute = None) -> DiGraph | Graph:
    """Returns a directed graph unless the input says otherwise. By default no weights are read."""
    if isinstance(graph, DiGraph | Graph) and weight is None:
        return graph
    return as_either_graph(graph, weight, zero_is_arc=False)


def as_costs(given: GraphLike, graph: BaseGraph, costs: Any) -> Numbers:
    """Returns a private copy of each vertex's cost. `given` is what `graph` was made from."""
    if costs is None:
        return Numbers(np.ones(graph.num_vertices, dtype=np.int64))
    if isinstance(costs, str):
        costs = vertex_attribute(given, costs)
    elif hasattr(costs, "items"):  # a pandas Series and NetworkX's views are mappings too
        costs = _by_vertex(graph, costs)
    values = as_vector(costs, "costs")
    if len(values) != graph.num_vertices:
        raise InputError(f"there are {len(values)} costs for {graph.num_vertices} vertices")
    try:
        numbers = as_numbers(values, "cost")
        if (v := first_true(~np.isfinite(numbers.values))) is not None:
            raise EdgeError(v, "the cost is NaN" if np.isnan(values[v]) else "the cost is infinite")
        if (v := first_true(numbers.signs() < 0)) is not None:
            raise EdgeError(v, "the cost is negative, and cutting a vertex must cost at least 0")
    except EdgeError as error:
        is_infinite = error.problem.endswith("infinite")
        advice = "; list the vertex in protected instead" if is_infinite else ""
        label = reprlib.repr(graph.labels[error.edge])
        raise InputError(f"vertex {label}: {error.problem}{advice}") from None
    return Numbers(numbers.values.copy(), numbers.denominator)


def as_vertex_ids(graph: BaseGraph, labels: Any, what: str) -> Ids:
    """Returns the vertices that have these labels, in the same order."""
    if labels is None:
        return NO_IDS
    if isinstance(labels, str | bytes) or not np.iterable(labels):
        raise InputError(f"{what} must be a list of vertices, not {reprlib.repr(labels)}")
    labels = list(labels)
    if set(map(type, labels)) & {bool, np.bool_} and bool not in map(type, graph.labels):
        raise InputError(f"{what} must list the labels of vertices, not true or false for each")
    numbers = dict(zip(graph.labels, count(), strict=False))
    try:
        return np.fromiter(map(numbers.__getitem__, labels), np.int32)
    except KeyError as error:
        unknown = error.args[0].item() if isinstance(error.args[0], np.generic) else error.args[0]
        raise InputError(f"{what}: {reprlib.repr(unknown)} is not a vertex of the graph") from None
    except TypeError as error:
        raise InputError(f"{what} must list vertices: {error}") from None


def _by_vertex(graph: BaseGraph, mapping: Any) -> list[Any]:
    costs = dict(mapping.items())
    if len(costs) != len(mapping):
        raise InputError("costs: a vertex is listed twice")
    as_vertex_ids(graph, costs, "costs")
    return list(map(costs.get, graph.labels, repeat(1)))

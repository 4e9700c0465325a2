"""Checks a cycle of optimal mean or ratio. It gives one bound, and its potentials the other."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import DiGraph, internals
from .._implicit import ImplicitGraph, as_implicit
from .._interop import Attribute, GraphLike, as_digraph
from .._mean.result import OptimalCycle
from .._numbers import first_true
from .._results import Cycle
from .common import check, checked_edge_ids, exact_total, require, require_weight
from .potentials import Potentials, as_fraction
from .rounding import exactly, rounded
from .stream import check_potentials, stored_arcs


def checked_cycle(graph: DiGraph, cycle: Cycle) -> tuple[NDArray[np.int64], Fraction]:
    """Returns the edge ids and the exact weight, if this is a simple cycle, rightly described."""
    data, ids = internals(graph), checked_edge_ids(graph, cycle.edge_ids)
    require(len(ids) > 0, "the cycle is empty")
    tails, heads = graph.sources[ids], graph.targets[ids]
    if (k := first_true(heads != np.roll(tails, -1))) is not None:
        raise VerificationError(f"{data.name_edge(ids[k])} does not lead to the cycle's next edge")
    require(np.diff(np.sort(tails)).all(), "the cycle repeats a vertex")
    for name, look_up in (("vertices", data.sources_of), ("edges", data.edges_of)):
        require(_lists(cycle, name, look_up, ids), f"the {name} do not match the edge ids")
    total = exact_total(data.weights, ids)
    require_weight(graph, cycle.weight, total, "the cycle's weight")
    return ids, total


def _lists(
    cycle: Cycle, name: str, look_up: Callable[[NDArray[Any]], list[Any]], ids: NDArray[np.int64]
) -> bool:
    """Returns whether a field is ``look_up(ids)``, without building it if it is to be just that."""
    field = vars(cycle).get(name)
    if isinstance(field, partial) and field.func == look_up and np.array_equal(field.args, [ids]):
        return True
    return list(getattr(cycle, name)) == look_up(ids)


def check_mean(result: Any, exact: Fraction) -> None:
    """Checks a result's `exact` and `value` against its cycle's true mean or ratio."""
    if exactly(result.exact) != exact:
        raise VerificationError(f"exact is stated as {result.exact}, but the cycle gives {exact}")
    require(
        exactly(result.value) == exactly(rounded(exact).nearest),
        "value is not the float nearest to exact",
    )


def checked_bound(result: OptimalCycle, exact: Fraction) -> Fraction | None:
    """Checks the stated numbers against the cycle's true mean or ratio.

    Returns the bound that the potentials must prove, or None if it is infinite and needs no proof.
    """
    check_mean(result, exact)
    require(
        exactly(result.lower) <= exact <= exactly(result.upper),
        "lower and upper do not enclose the cycle's value",
    )
    if result.optimal:
        return exact
    bound = result.upper if result.maximize else result.lower
    return None if bound in (-math.inf, math.inf) else as_fraction(bound, "the bound")


def check_stored(graph: DiGraph, result: OptimalCycle, keep: bool = False) -> NDArray[np.float64]:
    """Checks a result on a stored graph. With `keep`, returns each arc's reduced cost."""
    ids, total = checked_cycle(graph, result)
    maximize, ratio = bool(result.maximize), bool(result.ratio)
    times = internals(graph).times if ratio else None
    require(times is not None or not ratio, "the result is a ratio, but the graph has no times")
    duration = len(ids) if times is None else exact_total(times, ids)
    require(duration > 0, "the cycle has total time 0")
    bound = checked_bound(result, total / duration)
    potentials = Potentials.of(result, graph.num_vertices)
    if bound is None:
        return np.full(graph.num_edges if keep else 0, math.inf)
    return potentials.prove(graph, bound, maximize=maximize, ratio=ratio, keep=keep)


@check.register
def _check_optimal_cycle(
    result: OptimalCycle, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    implicit = None if result.ratio else as_implicit(graph, weight)
    if implicit is None:
        check_stored(as_digraph(graph, weight, time if result.ratio else None), result)
    else:
        _check_implicit(result, implicit)


def _check_implicit(result: OptimalCycle, graph: ImplicitGraph) -> None:
    arcs = stored_arcs(graph, result.edge_ids)
    ids = np.arange(arcs.num_edges, dtype=np.int32)
    cycle = Cycle(vertices=result.vertices, edge_ids=ids, edges=result.edges, weight=result.weight)
    _, total = checked_cycle(arcs, cycle)
    bound = checked_bound(result, total / len(ids))
    check_potentials(graph, result, bound)

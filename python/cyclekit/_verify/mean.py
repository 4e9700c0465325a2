"""Checks of optimal cycles and negative cycles."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import DiGraph, internals
from .._implicit import Unstored, as_unstored
from .._interop import Attribute, as_digraph
from .._mean.result import OptimalCycle
from .._numbers import enclose
from .._results import Cycle
from .common import check, checked_edge_ids, exact_total, require, require_weight
from .potentials import Potentials, as_fraction
from .unstored import check_potentials, stored_arcs


def checked_cycle(graph: DiGraph, cycle: Cycle) -> tuple[NDArray[np.int64], Fraction]:
    """The edge ids and the exact weight, if this is a simple cycle and is rightly described."""
    ids = checked_edge_ids(graph, cycle.edge_ids)
    require(len(ids) > 0, "the cycle is empty")
    tails, heads = graph.sources[ids], graph.targets[ids]
    for k in np.flatnonzero(heads != np.roll(tails, -1))[:1]:
        raise VerificationError(
            f"{internals(graph).name_edge(ids[k])} does not lead to the cycle's next edge"
        )
    require(len(np.unique(tails)) == len(tails), "the cycle repeats a vertex")
    require(
        list(cycle.vertices) == internals(graph).labels_of(tails),
        "the vertices do not match the edge ids",
    )
    require(
        list(cycle.edges) == internals(graph).edges_of(ids), "the edges do not match the edge ids"
    )
    total = exact_total(internals(graph).weights, ids)
    require_weight(graph, cycle.weight, total, "the cycle's weight")
    return ids, total


def checked_bound(result: OptimalCycle, exact: Fraction) -> Fraction | None:
    """Checks the stated numbers against the cycle's true mean or ratio.

    Returns the bound that the potentials must prove, or None if it is infinite and needs no proof.
    """
    require(
        result.exact == exact, f"exact is stated as {result.exact}, but the cycle gives {exact}"
    )
    require(result.value == enclose(exact)[1], "value is not the float nearest to exact")
    require(
        result.lower <= exact <= result.upper, "lower and upper do not enclose the cycle's value"
    )
    if result.optimal:
        return exact
    bound = result.upper if result.maximize else result.lower
    return None if bound in (-np.inf, np.inf) else as_fraction(bound, "the bound")


@check.register
def _check_negative_cycle(result: Cycle, graph: Any, weight: Attribute, time: Attribute) -> None:
    _, total = checked_cycle(as_digraph(graph, weight), result)
    require(total < 0, f"the cycle's weight is {result.weight}, which is not negative")


@check.register
def _check_optimal_cycle(
    result: OptimalCycle, graph: Any, weight: Attribute, time: Attribute
) -> None:
    unstored = None if result.ratio else as_unstored(graph, weight)
    if unstored is not None:
        _check_unstored(result, unstored)
        return
    digraph = as_digraph(graph, weight, time if result.ratio else None)
    ids, total = checked_cycle(digraph, result)
    times = internals(digraph).times if result.ratio else None
    require(
        times is not None or not result.ratio, "the result is a ratio, but the graph has no times"
    )
    duration = len(ids) if times is None else exact_total(times, ids)
    require(duration > 0, "the cycle has total time 0")
    bound = checked_bound(result, total / duration)
    potentials = Potentials(result.potentials, digraph.num_vertices)
    if bound is None:
        return
    edge = potentials.first_violation(
        digraph.sources, digraph.targets, internals(digraph).weights, times, bound, result.maximize
    )
    if edge is not None:
        raise VerificationError(
            f"the potentials do not prove the bound on {internals(digraph).name_edge(edge)}"
        )


def _check_unstored(result: OptimalCycle, graph: Unstored) -> None:
    arcs = stored_arcs(graph, result.edge_ids)
    ids = np.arange(arcs.num_edges, dtype=np.int32)
    cycle = Cycle(vertices=result.vertices, edge_ids=ids, edges=result.edges, weight=result.weight)
    _, total = checked_cycle(arcs, cycle)
    bound = checked_bound(result, total / len(ids))
    check_potentials(graph, result.potentials, bound, result.maximize)

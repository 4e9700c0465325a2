"""Checks the result of `cycle_means`, and any one of its cycles."""

import operator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import DiGraph, internals
from .._graph_copies import subgraph
from .._interop import Attribute, GraphLike, as_digraph
from .._mean import max_mean_cycle, min_mean_cycle
from .._mean.components import ComponentCycle, CycleMeans
from .._numbers import first_true
from .._results import directed_cycle
from .common import check, checked_edge_ids, require
from .cycle_lists import check_same_edges, check_walks, checked_offsets, exact_totals
from .mean import check_mean, check_stored, checked_cycle
from .potentials import Potentials, as_fraction
from .reach import components
from .rounding import exactly, rounded


@check.register
def _check_cycle_means(
    result: CycleMeans, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    stored = as_digraph(graph, weight)
    edge_ids = checked_edge_ids(stored, result._edge_ids)
    offsets = checked_offsets(result._offsets, len(edge_ids))
    lengths = np.diff(offsets)
    component = _checked_components(stored, result)
    check_walks(stored, offsets, edge_ids, True)
    owners = component[stored.sources[edge_ids[offsets[:-1]]]]
    if (k := first_true(owners != np.arange(len(lengths)))) is not None:
        raise VerificationError(f"cycle {k} is not in component {k}")
    check_same_edges(result._graph, stored, edge_ids, "the result")
    require(
        result._graph is stored or list(result._graph.labels) == list(stored.labels),
        "the result is of a graph with other vertices",
    )

    require(len(result.exact) == len(lengths), "there must be one mean for each component")
    means = [k if type(k) is Fraction else as_fraction(k, "a mean") for k in result.exact]
    tops, bottoms = (
        np.array(list(map(int, map(operator.attrgetter(part), means))), dtype=object)
        for part in ("numerator", "denominator")
    )
    totals, unit = exact_totals(stored, offsets, edge_ids)
    if (k := first_true(tops * lengths * unit.denominator != totals * bottoms)) is not None:
        raise VerificationError(f"mean {k} is not that of its cycle")

    potentials = Potentials.of(result, stored.num_vertices, np.append(lengths, 1)[component])
    if len(lengths):
        potentials.prove_components(stored, component, lengths, totals, unit, bool(result.maximize))


def _checked_components(graph: DiGraph, result: CycleMeans) -> NDArray[np.int32]:
    """Returns the stated components, if they are the strong ones with a cycle, in a right order."""
    n, stated = graph.num_vertices, np.asarray(result.component)
    require(
        stated.shape == (n,) and (stated.dtype.kind == "i" or not n),
        f"there must be one component for each of the {n} vertices",
    )
    count, true = components(graph, strong=True)
    leaving, entering = true[graph.sources], true[graph.targets]
    has_cycle = np.zeros(count, dtype=bool)
    has_cycle[leaving[leaving == entering]] = True
    numbers = np.full(count, -1)
    numbers[true] = stated
    require(
        np.array_equal(numbers[true], stated)
        and (numbers[~has_cycle] == -1).all()
        and np.array_equal(np.sort(numbers[has_cycle]), np.arange(len(result))),
        "the components are not the graph's strong components",
    )
    between = np.flatnonzero(leaving != entering)
    earlier, later = numbers[entering[between]], numbers[leaving[between]]
    if (k := first_true((earlier >= 0) & (earlier < later))) is not None:
        edge = internals(graph).name_edge(between[k])
        raise VerificationError(f"{edge} leads from a later component to an earlier one")
    return stated.astype(np.int32)


@check.register
def _check_component_cycle(
    result: ComponentCycle, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    stored = as_digraph(graph, weight)
    ids, total = checked_cycle(stored, result)
    mean = total / len(ids)
    check_mean(result, mean)
    down, _, up = map(exactly, rounded(mean))
    require(
        (exactly(result.lower), exactly(result.upper)) == (down, up),
        "lower and upper are not exact rounded down and up",
    )
    _, component = components(stored, strong=True)
    is_member = component == component[stored.sources[ids[0]]]
    members = internals(stored).labels_of(np.flatnonzero(is_member))
    require(list(result.component) == members, "component is not the cycle's strong component")

    # The cycle has no potentials of its own. A solver proposes some, and is not trusted.
    inner = np.flatnonzero(is_member[stored.sources] & is_member[stored.targets]).astype(np.int32)
    part = subgraph(stored, inner)
    for maximize in (True, False) if result.maximize is None else (bool(result.maximize),):
        best = (max_mean_cycle if maximize else min_mean_cycle)(part)
        check_stored(part, best)
        if best.optimal and best.maximize == maximize and best.exact == mean:
            return
    raise VerificationError(
        f"the cycle is not optimal in its component, which has one of mean {best.exact}",
        cycle=directed_cycle(stored, inner[best.edge_ids]),
    )

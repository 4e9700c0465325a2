"""Checks that a list of the best cycles misses none, as far as a plain search can afford to.

The weights are rounded down to int64 costs. The compiled checker lists every cycle that these costs
allow to be better than the last of the list, and those are then compared exactly.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import cycles as _native
from .._cycles.problem import Problem
from .._cycles.sums import best_mean_cycle
from .._errors import VerificationError
from .._graph import DiGraph, Graph, internals
from .._mean.result import unchanged_integers
from .._numbers import first_true, python_integers
from .._results import abbreviate, directed_cycle, undirected_cycle
from .._runtime import start_run
from .common import Unchecked
from .cycle_lists import Indices, exact_totals
from .geometric import Rates

# A search may scan this many arcs, and this many more for each edge of the graph and of the list.
_STEPS, _STEPS_PER_EDGE = 50_000_000, 20
# The search is tried in these ways until one finishes. The number divides the steps that it may
# take, so both ways get a short try first. The flag says whether the distances back to the root,
# by which it prunes, are measured for only half of a cycle.
_ATTEMPTS = ((16, True), (16, False), (1, True), (1, False))
# The cycles that it lists may have this many more edges than those of the list.
_SPARE_EDGES = 2_000_000
# No toll, and no potential, reaches this power of two.
_TOLL_BITS = 60
_UNPROVEN = ["the claim that no better cycle is missing"]

Costs = NDArray[np.int64]


def exact_values(
    problem: Problem, offsets: Indices, edge_ids: Indices
) -> tuple[NDArray[np.object_], Fraction]:
    """Returns each cycle's sum or product, negated for a maximum, and the unit that those count."""
    if problem.by == "weight":
        values, unit = exact_totals(problem.graph, offsets, edge_ids)
    else:
        values, unit = Rates(problem.graph, problem.wide).products(offsets, edge_ids), Fraction(1)
    return -values if problem.maximize else values, unit


def edge_set_marks(offsets: Indices, edge_ids: NDArray[Any]) -> NDArray[np.uint64]:
    """Returns a number for each cycle. Cycles with the same edges get the same, and few others."""
    random = np.random.default_rng(0).integers(2**64, size=edge_ids.max(initial=0) + 1, dtype="u8")
    return np.add.reduceat(random[edge_ids], offsets[:-1])


def check_none_missing(
    problem: Problem,
    offsets: Indices,
    edge_ids: Indices,
    values: NDArray[np.object_],
    unit: Fraction,
) -> Unchecked:
    """Checks a list of distinct cycles that are in order, given their `exact_values`."""
    is_full = len(offsets) - 1 == problem.k
    if not is_full:  # It claims to have every cycle.
        costs, max_cost = np.zeros(problem.graph.num_edges, np.int64), 0
    elif problem.by == "weight":
        costs, max_cost = _rounded_weights(problem, values[-1] * unit)
    else:
        costs, max_cost = _rounded_logarithms(problem, edge_ids[offsets[-2] :])
    found_offsets, found, is_complete = _cheap_cycles(problem, costs, max_cost, len(edge_ids))

    # Two sets of edges may share a mark, so the marks only pick suspects, and a count decides.
    is_due = np.ones(len(found_offsets) - 1, dtype=bool)
    listed = len(offsets) - 1
    if is_full:
        found_values, found_unit = exact_values(problem, found_offsets, found)
        is_due = _is_below(found_values, values[-1] * unit / found_unit)
        listed = int(np.count_nonzero(values < values[-1]))
    is_new = ~np.isin(edge_set_marks(found_offsets, found), edge_set_marks(offsets, edge_ids))
    if (k := first_true(is_due & is_new)) is not None:
        raise _missing(problem.graph, found[found_offsets[k] : found_offsets[k + 1]], is_full)
    if np.count_nonzero(is_due) > listed:
        raise VerificationError("a cycle is missing")
    return None if is_complete else _UNPROVEN


def _is_below(values: NDArray[np.object_], bound: Fraction) -> NDArray[np.bool_]:
    return values < (bound.numerator if bound.denominator == 1 else bound)


def _missing(graph: DiGraph | Graph, walk: Indices, is_better: bool) -> VerificationError:
    edge_ids = walk.astype(np.int32)
    cycle = directed_cycle(graph, edge_ids)
    if isinstance(graph, Graph):
        sources, targets = graph.sources[walk], graph.targets[walk]
        is_forward = (targets == np.roll(sources, -1)) | (targets == np.roll(targets, -1))
        if len(walk) == 2:  # Either end leads on to the other edge.
            is_forward[1] = sources[1] == targets[0]
        cycle = undirected_cycle(graph, edge_ids, np.where(is_forward, 1, -1).astype(np.int8))
    fault = "is better, but missing" if is_better else "is missing"
    return VerificationError(f"the cycle through {abbreviate(cycle.vertices)} {fault}", cycle=cycle)


def _rounded_weights(problem: Problem, last: Fraction) -> tuple[Costs, int]:
    """Returns costs, and a total that every cycle of a value below `last` is within."""
    weights = internals(problem.graph).weights
    sign, last = -1 if problem.maximize else 1, last * weights.denominator
    extreme = weights.values.max() if problem.maximize else weights.values.min()
    lowest = min(sign * Fraction(extreme.item()), Fraction(0))
    # Potentials add up many negative costs, so those must leave more room.
    bits = _TOLL_BITS - 1 - (3 + problem.graph.num_vertices.bit_length() if lowest else 0)
    size = max(abs(last), -lowest)
    shift = size.numerator.bit_length() - size.denominator.bit_length() + 2 - bits
    if weights.is_float:
        values = sign * weights.values
        shift = shift if size else -1074
        with np.errstate(all="ignore"):
            scaled = np.floor(np.minimum(np.ldexp(values, -shift), 2.0**bits)).astype(np.int64)
        costs = np.where(values < 0, np.minimum(scaled, -1), scaled)  # in case it underflowed
    else:
        shift = min(max(shift, 0), 62)
        # Minus the ceiling is the floor of the negative, which might not fit before the shift.
        floors, has_rest = weights.values >> shift, weights.values & ((1 << shift) - 1) != 0
        costs = (
            np.minimum(floors, 2**bits) if sign > 0 else -np.maximum(floors + has_rest, -(2**bits))
        )
    return costs, math.ceil(last / Fraction(2) ** shift) - 1


def _rounded_logarithms(problem: Problem, last_cycle: Indices) -> tuple[Costs, int]:
    """Returns costs, and a total that every cycle of a better product than this one is within."""
    logs, largest = Rates(problem.graph, problem.wide).float_logs()
    # A unit is thousands of times the error of a logarithm, so each cost is 0 to 3 units too low.
    bits = min(40, _TOLL_BITS - 5 - problem.graph.num_vertices.bit_length())
    scale = 2.0 ** (bits - math.frexp(largest + 1)[1])
    costs = np.floor((-scale if problem.maximize else scale) * logs).astype(np.int64) - 1
    return costs, sum(costs[last_cycle].tolist()) + 3 * len(last_cycle)


def _levelled(graph: DiGraph, costs: Costs) -> Costs:
    """Moves cost between arcs, by the potentials that the mean solver proposes.

    Any potentials leave each cycle's total as it is, so the solver is not trusted.
    """
    with start_run(None, False, "verifying") as run:
        shape = DiGraph(graph.sources, graph.targets, costs, num_vertices=graph.num_vertices)
        least = best_mean_cycle(shape, False, run)
    if least is None or (proposed := unchanged_integers(least)) is None:
        return costs
    whole = np.array(python_integers(proposed.integers), dtype=object) // proposed.denominator
    potentials = np.clip(whole, -(2**_TOLL_BITS), 2**_TOLL_BITS).astype(np.int64)
    levelled: Costs = costs + potentials[graph.sources] - potentials[graph.targets]
    return levelled


def _tolls(problem: Problem, costs: Costs, max_cost: int) -> tuple[Costs, int]:
    """Returns tolls of at least 0, and a total that every cycle within `max_cost` is within."""
    if problem.max_length is None:
        return np.maximum(costs, 0), max_cost - sum(costs[costs < 0].tolist())
    lowest = int(costs.min(initial=0))
    return costs - lowest, max_cost - lowest * problem.longest


def _cheap_cycles(
    problem: Problem, costs: Costs, max_cost: int, listed_edges: int
) -> tuple[Indices, Indices, bool]:
    """Returns the offsets and edge ids of cycles within `max_cost`, and whether that is all."""
    graph = problem.graph
    if isinstance(graph, DiGraph) and costs.min(initial=0) < 0:
        costs = _levelled(graph, costs)
    tolls, max_toll = _tolls(problem, costs, max_cost)
    if not 0 <= max_toll < 2**_TOLL_BITS or abs(max_cost) >= 2**63:
        return np.zeros(1, np.int64), np.zeros(0, np.int64), max_toll < 0
    kept = np.flatnonzero(tolls <= max_toll)
    # A graph may not have far more vertices than edges, so those without edges are left out.
    ends = np.concatenate([graph.sources[kept], graph.targets[kept]])
    is_used = np.zeros(graph.num_vertices, dtype=bool)
    is_used[ends] = True
    question = replace(problem, k=None).question(listed_edges + _SPARE_EDGES)
    if problem.through is not None:
        is_used[problem.through] = True
        question["through"] = int(np.count_nonzero(is_used[: problem.through]))
    sources, targets = np.split((np.cumsum(is_used) - 1)[ends], 2)
    part = Graph(sources, targets, tolls[kept], num_vertices=int(is_used.sum()))
    steps = _STEPS + _STEPS_PER_EDGE * (graph.num_edges + listed_edges)
    with start_run(None, False, "verifying") as run:
        arguments = internals(part).native, question, costs[kept], max_cost, max_toll
        # Each way of pruning is quick on some graphs where the other is slow, so they take turns.
        for share, is_half_way in _ATTEMPTS:
            found = _native.cheap_cycles(*arguments, steps // share, is_half_way, run)
            if found["is_complete"]:
                break
    return found["offsets"], kept[found["edge_ids"]], found["is_complete"]

"""The best cycles by the product of their rates, compared exactly.

The search runs on rounded logarithms, and asks for a few cycles more than are wanted. Those that
the logarithms cannot tell apart are then ranked as fractions. If even the last of the spare cycles
may tie with a wanted one, the core searches again in exact arithmetic, which is much slower.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._core import cycles as _native
from .._graph import DiGraph, Graph, internals
from .._graph_copies import replaced
from .._mean.logarithms import logarithms
from .._vertices import Ids
from .problem import Problem, Walks
from .sums import best_mean_cycle, propose_potentials, search

# An edge's cost exceeds its true logarithm by more than 0 and less than this many units.
_EXCESS = 4
# Costs leave out at least so many bits of the logarithms, so that most searches fit in 64 bits.
_DROPPED_BITS = 13
_SPARE_CYCLES = 16

Fractions = NDArray[np.object_]


def best_products(problem: Problem, run: Run) -> Walks:
    """Solves a problem by product. An undirected one with improving edges needs a `max_length`."""
    costs = _costs(problem, run)
    spare = problem.k and problem.k + _SPARE_CYCLES
    rough = replace(
        problem,
        graph=replaced(problem.graph, weights=(costs, 1), times=None),
        wide=None,
        k=spare,
        by="weight",
        maximize=False,
    )
    best_mean = propose_potentials(rough, run)
    is_improving = best_mean is not None and best_mean.exact < 0
    if problem.max_length is None and isinstance(rough.graph, DiGraph):
        if best_mean is None and problem.improving_edges().any():
            best_mean = best_mean_cycle(rough.graph, False, run)
        if best_mean is not None and is_improving:
            raise problem.needs_length(best_mean.edge_ids)
        if best_mean is not None and best_mean.exact < _EXCESS:
            _levelled_rates(problem, run)  # The logarithms cannot tell if a cycle improves.

    walks = search(rough, best_mean, run)
    if not len(walks):
        return walks
    totals = np.add.reduceat(costs[walks.edge_ids], walks.offsets[:-1])
    best = walks.take(_exact_order(problem, walks, totals)[: problem.k])
    if len(walks) != spare or totals[-1] - totals[len(best) - 1] >= _EXCESS * problem.longest:
        return best
    rates = None if is_improving else _levelled_rates(problem, run)
    every_edge = np.arange(problem.graph.num_edges)
    tops, bottoms = _ratios(problem, every_edge) if rates is None else _split(rates)
    native, last = internals(problem.graph).native, best.edge_ids[best.offsets[-2] :]
    found = _native.least_products(
        native, problem.question(), tops.tolist(), bottoms.tolist(), last, run
    )
    return Walks(**found)


def exact_products(problem: Problem, walks: Walks) -> Fractions:
    """Returns each walk's product, or for a maximum its reciprocal, so that the best is lowest."""
    parts = _ratios(problem, walks.edge_ids)
    return _join(*(np.multiply.reduceat(part, walks.offsets[:-1]) for part in parts))


def _costs(problem: Problem, run: Run) -> NDArray[np.int64]:
    """Returns each edge's logarithm, negated for a maximum, in a unit at which no cycle overflows.

    They are rounded up, so a cycle that does not improve on repetition has a positive cost.
    """
    graph = problem.graph
    if isinstance(graph, Graph):
        graph = DiGraph(graph.sources, graph.targets, internals(graph).weights)
    logs = logarithms(graph, problem.wide, run)
    common = logs.denominator_log()
    largest = int(np.abs(logs.values).max(initial=0)) + common
    dropped = max((largest * problem.longest).bit_length() - 61, _DROPPED_BITS)
    # Both terms are cut the same way, so their difference errs by hardly more than 1.
    rounded: NDArray[np.int64] = (logs.values >> dropped) - (common >> dropped)
    return (-rounded if problem.maximize else rounded) + _EXCESS // 2


def _exact_order(problem: Problem, walks: Walks, totals: NDArray[np.int64]) -> NDArray[np.intp]:
    """Returns the order by exact product and then by length. `totals` are the rising costs."""
    lengths = walks.lengths
    is_close = np.diff(totals) < _EXCESS * lengths.max()
    doubtful = np.flatnonzero(np.append(is_close, False) | np.append(False, is_close))
    order = np.arange(len(walks))
    if len(doubtful):
        # Each run of close costs keeps its places, since the costs do order the runs rightly.
        products = exact_products(problem, walks.take(doubtful))
        order[doubtful] = doubtful[order_by_value(products, lengths[doubtful])]
    return order


def order_by_value(values: NDArray[np.object_], lengths: NDArray[np.int64]) -> NDArray[np.intp]:
    """Returns the stable order by exact value and then by length. Ties are not compared twice."""
    items = values.tolist()
    rank = dict(zip(sorted(dict.fromkeys(items)), count(), strict=False))
    return np.lexsort((lengths, np.fromiter(map(rank.__getitem__, items), np.int64)))


def _levelled_rates(problem: Problem, run: Run) -> Fractions | None:
    """Returns rates of at least 1 that give every cycle its value in `exact_products`.

    They come from Bellman and Ford's algorithm in fractions. If some cycle improves on repetition
    there are none, which is an `InputError` unless the problem has a `max_length`. The result is
    also None for an undirected graph.
    """
    graph = problem.graph
    if not isinstance(graph, DiGraph):
        return None
    rates = _join(*_ratios(problem, np.arange(graph.num_edges)))
    levels = np.full(graph.num_vertices, Fraction(1), dtype=object)
    last_arcs = np.full(graph.num_vertices, -1, dtype=np.int32)
    arcs = np.flatnonzero(problem.improving_edges())
    for step in count(1):
        offers = levels[graph.sources[arcs]] * rates[arcs]
        is_lower = offers < levels[graph.targets[arcs]]
        if not is_lower.any():
            break
        arcs, offers = arcs[is_lower], offers[is_lower]
        heads = graph.targets[arcs]
        np.minimum.at(levels, heads, offers)
        is_taken = offers == levels[heads]
        last_arcs[heads[is_taken]] = arcs[is_taken]
        if step.bit_count() == 1 and (cycle := _cycle_among(graph, last_arcs, run)) is not None:
            if problem.max_length is None:
                raise problem.needs_length(cycle)
            return None
        if run.report is not None:
            run.report(0, 0)
        arcs = np.flatnonzero(np.isin(graph.sources, heads))
    levelled: Fractions = levels[graph.sources] * rates / levels[graph.targets]
    return levelled


def _cycle_among(graph: DiGraph, last_arcs: Ids, run: Run) -> Ids | None:
    """Returns a cycle of the arcs that last lowered each vertex. Such a cycle improves."""
    arcs = last_arcs[last_arcs >= 0]
    found = best_mean_cycle(
        DiGraph(graph.sources[arcs], graph.targets[arcs], num_vertices=graph.num_vertices),
        False,
        run,
    )
    return None if found is None else arcs[found.edge_ids]


def _ratios(problem: Problem, edge_ids: NDArray[Any]) -> tuple[Fractions, Fractions]:
    """Returns the numerators and denominators of these rates, or for a maximum the reverse."""
    weights = internals(problem.graph).weights
    tops, bottoms = _split((weights.values if problem.wide is None else problem.wide)[edge_ids])
    bottoms = bottoms * weights.denominator
    return (bottoms, tops) if problem.maximize else (tops, bottoms)


def _split(numbers: NDArray[Any]) -> tuple[Fractions, Fractions]:
    parts: Any = np.frompyfunc(lambda number: number.as_integer_ratio(), 1, 2)(numbers)
    return parts[0], parts[1]


def _join(tops: Fractions, bottoms: Fractions) -> Fractions:
    fractions: Any = np.frompyfunc(Fraction, 2, 1)(tops, bottoms)
    return np.asarray(fractions)

"""The best cycles of any length in an undirected graph with improving edges, such as negative ones.

No potentials can level such edges, since each is a way there and back. So they are first made
neutral, and the best cycles of that graph are ranked by their true values. A cycle that was not
among them is at best as good as the last of them would be with every improving edge added. If that
settles nothing, more cycles are taken, up to a limit.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._errors import InputError
from .._graph import internals
from .._graph_copies import replaced
from .problem import LENGTH_ADVICE, Problem, Walks
from .products import exact_products, order_by_value
from .sums import exact_sums

_FIRST_SPARE_CYCLES = 16
_GROWTH = 8
# No more cycles are taken once the spare ones have this many edges in all.
_MOST_SPARE_EDGES = 500_000


def best_despite_improving_edges(
    problem: Problem, solve: Callable[[Problem, Run], Walks], run: Run
) -> Walks:
    """Returns the answer, or raises `InputError` if a cycle improves or the work is too much.

    `solve` takes problems without improving edges.
    """
    if problem.k is None or problem.through is not None:
        # This raises if any cycle improves, before a long listing and wherever that cycle lies.
        best_despite_improving_edges(replace(problem, k=1, through=None), solve, run)
    is_improving = problem.improving_edges()
    neutral = _neutralised(problem, is_improving)
    values_of, nothing = (exact_sums, 0) if problem.by == "weight" else (exact_products, 1)
    spare = _FIRST_SPARE_CYCLES
    while True:
        asked = problem.k and problem.k + spare
        walks = solve(replace(neutral, k=asked), run)
        if not len(walks):
            return walks
        values, lengths = values_of(problem, walks), walks.lengths
        order = order_by_value(values, lengths)[: problem.k]
        if values[order[0]] < nothing:
            cycle = walks.take(order[:1])
            raise problem.needs_length(cycle.edge_ids, cycle.signs)
        if len(walks) != asked:
            return walks.take(order)
        last = walks.edge_ids[walks.offsets[-2] :]
        edges = np.union1d(last, np.flatnonzero(is_improving)).astype(np.int32)
        unseen = Walks(np.array([0, len(edges)]), edges, np.ones(len(edges), np.int8))
        if (values_of(problem, unseen)[0], len(last)) >= (values[order[-1]], lengths[order[-1]]):
            return walks.take(order)
        if lengths[-spare:].sum() > _MOST_SPARE_EDGES:
            edge = internals(problem.graph).name_edge(int(is_improving.argmax()))
            raise InputError(
                f"edges that improve a walk, such as {edge}, leave too many cycles of this "
                f"undirected graph to compare; {LENGTH_ADVICE}"
            )
        spare *= _GROWTH


def _neutralised(problem: Problem, is_improving: NDArray[np.bool_]) -> Problem:
    one = np.array(Fraction(1))
    if problem.wide is not None:
        return replace(problem, wide=np.where(is_improving, one, problem.wide))
    values, denominator = internals(problem.graph).weights
    if problem.by == "product" and denominator > np.iinfo(np.int64).max:
        wide = np.where(is_improving, one, problem.graph.weights)
        return replace(problem, graph=replaced(problem.graph, weights=None), wide=wide)
    values = np.where(is_improving, 0 if problem.by == "weight" else denominator, values)
    return replace(problem, graph=replaced(problem.graph, weights=(values, denominator)))

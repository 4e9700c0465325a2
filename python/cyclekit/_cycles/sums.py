"""The best cycles by total weight."""

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._core import cycles as _native
from .._errors import NoCycleError
from .._graph import DiGraph, internals
from .._mean.exact import solve_exact
from .._mean.methods import exact_method
from .._mean.result import OptimalCycle, unchanged_integers
from .problem import Problem, Walks

_NO_POTENTIALS = np.zeros(0, np.uint64)


def best_sums(problem: Problem, run: Run) -> Walks:
    """Solves a problem by weight. An undirected one with improving edges needs a `max_length`."""
    best_mean = propose_potentials(problem, run)
    if best_mean is not None and problem.max_length is None:
        is_improving = best_mean.exact > 0 if problem.maximize else best_mean.exact < 0
        if is_improving:
            raise problem.needs_length(best_mean.edge_ids)
    return search(problem, best_mean, run)


def best_mean_cycle(graph: DiGraph, maximize: bool, run: Run) -> OptimalCycle | None:
    """Returns a cycle of optimal mean, or None if the graph has no cycle."""
    try:
        return solve_exact(graph, exact_method("auto"), maximize, False, run)
    except NoCycleError:
        return None


def propose_potentials(problem: Problem, run: Run) -> OptimalCycle | None:
    """Returns a cycle of optimal mean if the search needs its potentials, or gains by them."""
    is_listing = problem.k is None and problem.max_length is not None
    if is_listing or not isinstance(problem.graph, DiGraph) or not has_improving_edge(problem):
        return None
    return best_mean_cycle(problem.graph, problem.maximize, run)


def has_improving_edge(problem: Problem) -> bool:
    """Returns whether `improving_edges` has any. For the least sum, that takes one quick pass."""
    if problem.by == "weight" and not problem.maximize:
        return internals(problem.graph).native.first_negative_weight() is not None
    return bool(problem.improving_edges().any())


def search(problem: Problem, best_mean: OptimalCycle | None, run: Run) -> Walks:
    """Runs the core's search, on what `propose_potentials` returned."""
    data, question = internals(problem.graph), problem.question()
    words, scale = _NO_POTENTIALS, 1
    if best_mean is not None:
        potentials = unchanged_integers(best_mean)
        assert potentials is not None
        words = potentials.integers.view(np.uint64)
        scale = potentials.denominator // data.weights.denominator
    elif problem.max_length is None and question["directed"] and has_improving_edge(problem):
        # The mean solver found no cycle, so there is none of one arc either.
        question["max_length"] = 1
    return Walks(**_native.best_cycles(data.native, question, problem.maximize, words, scale, run))


def exact_sums(problem: Problem, walks: Walks) -> NDArray[np.object_]:
    """Returns for each walk a Python int that ranks it by its exact weight, the best lowest."""
    native = internals(problem.graph).native
    totals = native.walks(walks.offsets, walks.edge_ids, walks.signs)["integers"]
    values = np.array(totals, dtype=object)
    return -values if problem.maximize else values

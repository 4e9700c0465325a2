"""The feedback arc set of least total weight."""

import math
import numbers
import reprlib
import time
from decimal import Decimal
from typing import Any

import numpy as np

from .._core import Run
from .._core import feedback as native
from .._errors import InputError
from .._graph import DiGraph, internals, subgraph
from .._interop import Attribute, as_digraph
from .._runtime import as_seed, check_method, start_run
from .problem import Problem, Solution
from .prover import Prover, seconds_until
from .results import FeedbackArcSet

METHODS = ("auto", "greedy", "spectral", "exact")

# How long past the limit a first, minimal solution may take. It lets small graphs have one even at
# a limit of 0.
_OVERTIME = 0.3
# Kept back from the limit, for each arc, to build the result.
_FINISHING_SECONDS = 6e-8
# No new round of reductions starts after this share of the time.
_REDUCTION_SHARE = 0.15
# With a time limit, annealing and HiGHS take turns that grow, so that an easy proof comes early and
# most of the time still goes to one long run.
_FIRST_TURN = 0.03
_TURN_GROWTH = 3
_PROVING_SHARE = 0.75


def feedback_arc_set(
    graph: Any,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    protected: Any = None,
    budget: Any = None,
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> FeedbackArcSet:
    """Arcs of least total weight whose removal leaves no cycle.

    The problem is NP-hard, so the result has a proven `lower` bound, and says if it is `optimal`.

    Parameters
    ----------
    graph
        A `DiGraph`, or anything that converts to one. Weights are at least 0. In a square array a
        zero is no arc.
    method
        "auto" reduces the graph, anneals what is left and bounds it by a packing of cycles.
        "exact" goes on with integer programs in HiGHS until it has proved the optimum. "greedy"
        is the heuristic of Eades, Lin and Smyth with a few local moves, and "spectral"
        Algorithm 2 of Cvetković and Protasov; those two may cut arcs that could be put back.
    time_limit
        In seconds. Without one, "auto" does a fixed amount of work; with one, it improves until
        the limit or until it has proved the optimum. Every method returns its best at the limit.
    seed
        Without a time limit, one seed gives one result, whatever the number of threads.
    protected
        The ids of edges that may not be cut.
    budget
        The most weight that may be cut from the arcs into one vertex: a number, one for each
        vertex in the order of ``graph.labels``, or a mapping from some labels to numbers.
    weight
        The attribute or column to read; None for unit weights.
    threads
        By default, all the cores that the process may use.
    progress
        Whether to show a bar.

    Raises
    ------
    InfeasibleError
        If the constraints cannot be met. It holds a protected `cycle`, or the `vertices` to blame.

    References
    ----------
    P. Eades, X. Lin and W. F. Smyth, "A fast and effective heuristic for the feedback arc set
    problem", Information Processing Letters 47 (1993).

    A. Cvetković and V. Yu. Protasov, "Maximal acyclic subgraphs and closest stable matrices",
    arXiv:1912.03783.

    Examples
    --------
    >>> cut = ck.feedback_arc_set([("a", "b", 4), ("b", "c", 1), ("c", "a", 3)])
    >>> cut.edges, cut.weight, cut.optimal, cut.order
    ([('b', 'c')], 1, True, ['c', 'a', 'b'])
    """
    check_method(method, METHODS)
    seed = as_seed(seed)
    deadline = time.monotonic() + _as_seconds(time_limit)
    problem = Problem(graph, weight, protected, budget)
    deadline -= _FINISHING_SECONDS * problem.graph.num_edges
    with start_run(threads, progress, "feedback arcs") as run:
        if run.report is not None and deadline < math.inf:
            run = _reporting_time(run, deadline)
        return problem.result(_solve(problem, method, seed, deadline, run), "weight", run)


def max_acyclic_subgraph(
    graph: Any,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    protected: Any = None,
    budget: Any = None,
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> DiGraph:
    """The graph without the arcs that `feedback_arc_set` cuts, which takes the same arguments.

    It has all the vertices and labels, and the kept arcs in their order.

    Examples
    --------
    >>> ck.max_acyclic_subgraph([("a", "b", 4), ("b", "c", 1), ("c", "a", 3)])
    <DiGraph: 3 vertices, 2 edges, integer weights>
    """
    graph = as_digraph(graph, weight, zero_is_arc=False)
    cut = feedback_arc_set(
        graph, method, time_limit, seed, protected, budget, threads=threads, progress=progress
    )
    return without(graph, cut)


def without(graph: DiGraph, cut: FeedbackArcSet) -> DiGraph:
    return subgraph(graph, np.delete(np.arange(graph.num_edges), cut.edge_ids))


def _as_seconds(time_limit: Any) -> float:
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, numbers.Real | Decimal):
        try:
            if float(time_limit) >= 0:
                return float(time_limit)
        except (OverflowError, ValueError):
            pass
    raise InputError(
        f"time_limit must be a number of seconds, at least 0, not {reprlib.repr(time_limit)}"
    )


def _reporting_time(run: Run, deadline: float) -> Run:
    """The same run, whose progress is the share of the time that has gone."""
    report, seconds = run.report, seconds_until(deadline)
    assert report is not None
    steps = 1000

    def report_time(done: int, total: int) -> None:
        report(round(steps * (1 - seconds_until(deadline) / seconds)) if seconds else steps, steps)

    return Run(run.threads, report_time)


def _solve(problem: Problem, method: str, seed: int, deadline: float, run: Run) -> Solution:
    # Peeling shows whether the constraints can be met, and is the answer if time runs out early.
    fallback = problem.peel(run) if problem.is_constrained else None
    overtime = deadline + _OVERTIME
    if method == "greedy":
        greedy = problem.greedy(seconds_until(deadline), seconds_until(overtime), run)
        return greedy or fallback or problem.peel(run)
    thorough = method in ("auto", "exact")
    reduction_seconds = _REDUCTION_SHARE * seconds_until(overtime) if thorough else 0
    search = native.start_search(
        internals(problem.graph).native,
        problem.constraints,
        seed,
        reduction_seconds,
        seconds_until(overtime),
        run,
    )
    if search is None:
        return fallback or problem.peel(run)
    if thorough:
        search.settle(seconds_until(deadline), seconds_until(overtime), run)
    if method == "exact":
        search.solve_by_subsets(seconds_until(deadline), run)
        Prover(search, run).prove_all(deadline)
    elif method == "auto" and deadline < math.inf:
        _improve(search, deadline, run)
    solution = Solution(*search.best(run), method)
    if method != "spectral":
        return solution
    spectral = problem.spectral(seconds_until(overtime), run)
    if spectral is None:
        return solution._replace(method="greedy")
    return spectral._replace(lower=max(spectral.lower, solution.lower))


def _improve(search: native.Search, deadline: float, run: Run) -> None:
    search.solve_by_subsets(seconds_until(deadline), run)
    prover = Prover(search, run)
    turn = _FIRST_TURN
    while len(search.open_components(run)) and (left := seconds_until(deadline)) > 0:
        # A turn that would leave less than the next one needs takes all that is left.
        search.improve(turn if left > turn * _TURN_GROWTH else left, run)
        prover.prove_promising(min(deadline, time.monotonic() + _PROVING_SHARE * turn))
        if left <= turn * _TURN_GROWTH and seconds_until(deadline) > left / 2:
            return  # no run fits in the time that is left
        turn *= _TURN_GROWTH

"""The feedback arc set of least total weight."""

from typing import Literal, get_args

import numpy as np

from .._core import Run
from .._core import feedback as native
from .._graph import DiGraph
from .._graph_copies import subgraph
from .._interop import Attribute, GraphLike, as_digraph
from .._runtime import as_seed, check_method, start_run
from .._vertices import Ids
from .clock import OVERTIME, Clock, TimeLimit
from .constraints import BudgetLike, OrderLike, ProtectedLike, as_preferred_ranks
from .highs import Highs
from .problem import Problem, Solution
from .results import FeedbackArcSet

Method = Literal["auto", "greedy", "spectral", "exact"]
METHODS = get_args(Method)

# This is kept back from the limit for each arc, to settle the ties and build the result.
_FINISHING_SECONDS = 1.2e-7


def feedback_arc_set(
    graph: GraphLike,
    method: Method = "auto",
    time_limit: TimeLimit = None,
    seed: int = 0,
    protected: ProtectedLike = None,
    budget: BudgetLike = None,
    *,
    prefer: OrderLike = None,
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
    prefer
        Vertex labels in the order that ties should follow; by default the input's order. Vertices
        that it leaves out come last. If this order meets the constraints, the cut is never heavier
        than its own. Pass the `order` of an earlier result to keep the cut stable.
    weight
        The attribute or column to read; None for unit weights.
    threads
        By default, all the cores that the process may use.
    progress
        Whether to show a bar.

    Returns
    -------
    FeedbackArcSet
        The cut arcs, an order in which all others point forward, and the lower bound.

    Raises
    ------
    InputError
        If a weight is negative, or an argument names an edge or a vertex that is not there.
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
    clock = Clock(time_limit)
    problem = Problem(graph, weight, protected, budget)
    preferred = as_preferred_ranks(problem.graph, prefer)
    clock.keep_back(_FINISHING_SECONDS * problem.graph.num_edges)
    with start_run(threads, progress, "feedback arcs") as run:
        run = clock.reporting(run)
        # Peeling shows whether the constraints can be met, and answers if no method has the time.
        peeled = problem.peel(run) if problem.is_constrained else None
        if method == "spectral":
            solution = _spectral(problem, preferred, clock, run)
        elif method == "greedy":
            solution = _greedy(problem, preferred, clock, run)
        else:
            with Highs(required=method == "exact") as highs:
                solution = _search(problem, method, seed, preferred, clock, highs, run)
        if solution is None:
            solution = _with_ties(problem, peeled or problem.peel(run), preferred, None, run)
        return problem.result(solution, "weight", run)


def max_acyclic_subgraph(
    graph: GraphLike,
    method: Method = "auto",
    time_limit: TimeLimit = None,
    seed: int = 0,
    protected: ProtectedLike = None,
    budget: BudgetLike = None,
    *,
    prefer: OrderLike = None,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> DiGraph:
    """The graph without the arcs that `feedback_arc_set` cuts, which takes the same arguments.

    Parameters
    ----------
    graph, method, time_limit, seed, protected, budget, prefer, weight, threads, progress
        As for `feedback_arc_set`.

    Returns
    -------
    DiGraph
        It has all the vertices and labels, and the kept arcs in their order.

    Raises
    ------
    InputError, InfeasibleError
        As for `feedback_arc_set`.

    Examples
    --------
    >>> ck.max_acyclic_subgraph([("a", "b", 4), ("b", "c", 1), ("c", "a", 3)])
    <DiGraph: 3 vertices, 2 edges, integer weights>
    """
    graph = as_digraph(graph, weight, zero_is_arc=False)
    cut = feedback_arc_set(
        graph,
        method,
        time_limit,
        seed,
        protected,
        budget,
        prefer=prefer,
        threads=threads,
        progress=progress,
    )
    return without(graph, cut)


def without(graph: DiGraph, cut: FeedbackArcSet) -> DiGraph:
    """Returns the graph that the cut leaves."""
    return subgraph(graph, np.delete(np.arange(graph.num_edges), cut.edge_ids))


def _greedy(problem: Problem, preferred: Ids, clock: Clock, run: Run) -> Solution | None:
    """Returns None if the time runs out, as `_search` and `_spectral` do."""
    found = native.greedy(
        problem.native, problem.constraints, preferred, clock.seconds_left(), OVERTIME, run
    )
    return None if found is None else Solution("greedy", **found)


def _search(
    problem: Problem, method: str, seed: int, preferred: Ids, clock: Clock, highs: Highs, run: Run
) -> Solution | None:
    found = native.least_weight(
        problem.native,
        problem.constraints,
        preferred,
        method == "exact",
        seed,
        clock.seconds_left(),
        OVERTIME,
        highs,
        run,
    )
    if found is None:
        return None
    # Without a certificate, there was time for the greedy method only.
    return Solution("greedy" if found["certificate"] is None else method, **found)


def _spectral(problem: Problem, preferred: Ids, clock: Clock, run: Run) -> Solution | None:
    """The reductions give a bound, and the greedy order stands in if the time runs out."""
    reduced = native.plain_search(
        problem.native, problem.constraints, False, clock.seconds_left() + OVERTIME, None, run
    )
    if reduced is None:
        return None
    greedy = Solution("greedy", **reduced)
    spectral = problem.spectral(clock.seconds_left() + OVERTIME, run)
    if spectral is None:
        return _with_ties(problem, greedy, preferred, None, run)
    peak, lower = spectral.lower, max(spectral.lower, greedy.lower)
    spectral = spectral._replace(lower=lower, certified_lower=lower, certificate=greedy.certificate)
    # Unless the caller prefers an order, ties may not raise the method's min-max value.
    return _with_ties(problem, spectral, preferred, None if len(preferred) else peak, run)


def _with_ties(
    problem: Problem, solution: Solution, preferred: Ids, cap: int | None, run: Run
) -> Solution:
    """Lets the ties of an order follow the preferred one, with no vertex losing over `cap`."""
    ranks = native.follow_preference(
        problem.native, problem.capped(cap), solution.ranks, preferred, run
    )
    return solution._replace(ranks=ranks)

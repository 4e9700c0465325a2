"""The least that any one vertex must lose, and the least spectral radius within budgets."""

import math
from fractions import Fraction
from typing import Literal, get_args

from .._core import Run
from .._core import feedback as native
from .._errors import InputError
from .._graph import internals
from .._interop import Attribute, GraphLike
from .._runtime import check_method, start_run
from .._vertices import Ids
from .constraints import BudgetLike, ProtectedLike
from .problem import Problem, Solution
from .results import FeedbackArcSet, SpectralCut

Method = Literal["peeling", "spectral"]
METHODS = get_args(Method)

# Up to this many arcs, a cut is made minimal by default. That takes about a second there, and
# grows as m**1.5 where peeling is near-linear.
_MOST_ARCS_MADE_MINIMAL = 500_000


def minmax_feedback_arc_set(
    graph: GraphLike,
    method: Method = "peeling",
    protected: ProtectedLike = None,
    budget: BudgetLike = None,
    *,
    minimal: bool | None = None,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> FeedbackArcSet:
    """Arcs that leave no cycle, with the largest weight cut into one vertex as small as it can be.

    The result's `max_cut` is always optimal, and its `witness` proves that.

    Parameters
    ----------
    method
        "peeling" takes near-linear time. "spectral" bisects on `min_spectral_radius`, as in the
        paper, and reaches the same value more slowly.
    minimal
        Whether to go on to a cut with the same `max_cut` in which no arc can be put back.
        "spectral" puts back what it can of its own cut. "peeling" cuts much needlessly, so it
        starts again from a greedy order within that `max_cut`. This takes far longer than peeling,
        so by default it is done up to 500,000 arcs.
    graph, protected, budget, weight, threads, progress
        As for `feedback_arc_set`.

    Returns
    -------
    FeedbackArcSet
        Its `objective` is "max_cut".

    Raises
    ------
    InputError
        If a weight is negative, or an argument names an edge or a vertex that is not there.
    InfeasibleError
        If the constraints cannot be met.

    References
    ----------
    A. Cvetković and V. Yu. Protasov, "Maximal acyclic subgraphs and closest stable matrices",
    arXiv:1912.03783, section 4.

    Examples
    --------
    >>> cut = ck.minmax_feedback_arc_set([(0, 1, 5), (1, 2, 2), (2, 0, 4), (2, 3, 9)])
    >>> cut.edges, cut.max_cut, cut.witness
    ([(1, 2)], 2, [0, 1, 2, 3])
    """
    check_method(method, METHODS)
    if minimal not in (None, True, False):
        raise InputError(f"minimal must be True, False or None, not {minimal!r}")
    problem = Problem(graph, weight, protected, budget)
    if minimal is None:
        minimal = problem.graph.num_edges <= _MOST_ARCS_MADE_MINIMAL
    with start_run(threads, progress, "min-max") as run:
        solution = problem.peel(run) if method == "peeling" else problem.spectral(math.inf, run)
        assert solution is not None  # there is no time limit
        if minimal:
            ranks = _minimal_order(problem, solution, run)
            solution = solution._replace(ranks=ranks, minimal=True)
        return problem.result(solution, "max_cut", run)


def _minimal_order(problem: Problem, solution: Solution, run: Run) -> Ids:
    if solution.method == "spectral":
        return native.make_minimal(problem.native, solution.ranks, run)
    budgets = problem.capped(solution.lower)
    found = native.plain_search(problem.native, budgets, True, math.inf, None, run)
    assert found is not None  # there is no time limit
    return found["ranks"]


def min_spectral_radius(
    graph: GraphLike,
    budget: BudgetLike,
    *,
    protected: ProtectedLike = None,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> SpectralCut:
    """The arcs to cut, within a budget for each vertex, that leave the least spectral radius.

    The matrix is the weighted adjacency matrix, in which parallel arcs add up. The minimum is
    global, up to rounding in the eigenvectors; a radius of 0 is exact. With unequal weights, the
    choice among a vertex's arcs is a knapsack problem, which is solved exactly.

    Parameters
    ----------
    graph, budget, protected, weight, threads, progress
        As for `feedback_arc_set`.

    Returns
    -------
    SpectralCut
        The cut arcs, and the `radius` of what is left.

    Raises
    ------
    InputError
        If a weight is negative, or an argument names an edge or a vertex that is not there.

    References
    ----------
    A. Cvetković and V. Yu. Protasov, "Maximal acyclic subgraphs and closest stable matrices",
    arXiv:1912.03783, Algorithm 1.

    Examples
    --------
    >>> complete = [(u, v) for u in range(4) for v in range(4) if u != v]
    >>> [round(ck.min_spectral_radius(complete, budget).radius, 9) for budget in range(4)]
    [3.0, 2.0, 1.0, 0.0]
    """
    problem = Problem(graph, weight, protected, budget)
    with start_run(threads, progress, "spectral radius") as run:
        found = native.min_spectral_radius(problem.native, problem.constraints, run)
        radius = found["radius"]
        if (denominator := internals(problem.graph).weights.denominator) > 1:
            radius = float(Fraction(radius) / denominator)
        return SpectralCut(
            radius=radius, potentials=found["potentials"], **problem.cut_fields(found)
        )

"""The four optimal cycle solvers."""

from typing import Any

from .._errors import InputError
from .._implicit import ImplicitDiGraph, as_unstored
from .._interop import Attribute, as_digraph
from .._runtime import check_method, start_run
from .exact import EXACT_METHODS, exact_method, solve_exact
from .result import OptimalCycle
from .streamed import UNSTORED_METHODS, WALK_METHODS, solve_streamed

RATIO_METHODS = EXACT_METHODS
MEAN_METHODS = (*RATIO_METHODS, *WALK_METHODS)


def min_mean_cycle(
    graph: Any,
    method: str = "auto",
    *,
    epsilon: float = 0.01,
    seed: int = 0,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle whose weight divided by its number of arcs is least, and prove it.

    Parameters
    ----------
    graph
        A `DiGraph`, a list of edge tuples, or another library's graph, matrix or data frame. An
        `ImplicitDiGraph` is never stored, and a square NumPy array or ``np.memmap`` is read in
        place; entry ``[i, j]`` is the arc from i to j, and an infinite entry is no arc.
    method
        ``"auto"`` runs ``"sweeps"`` on a stored graph and ``"howard"`` on the others. Those and
        ``"parametric"`` are exact for all weights. ``"karp"`` and ``"two_pass"`` take O(nm) time,
        and O(n^2) and O(n) memory; they are exact for exact weights, and for floats give a
        rigorous enclosure. ``"balancing"`` gives an enclosure at most `epsilon` wide, in O(n)
        memory. ``"sweeps"`` and ``"parametric"`` need the arcs stored, so they copy an array.
    epsilon, seed
        For ``"balancing"``: the most that ``upper - lower`` may be, and the order of its sweeps.
    weight
        The attribute or column that holds the weights; None gives every arc weight 1.
    threads
        The most threads to use; None means all cores. The result does not depend on it.
    progress
        True shows a progress bar; None shows one only for a long run on a terminal.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If Karp's table will not fit in memory, or `epsilon` is too small for double precision.

    References
    ----------
    L. Georgiadis, A. V. Goldberg, R. E. Tarjan and R. F. Werneck, "An experimental study of
    minimum mean cycle algorithms", ALENEX 2009.

    M. Chaturvedi and R. M. McConnell, "A note on finding minimum mean cycle".

    P. Pilarczyk, "A space-efficient algorithm for computing the minimum cycle mean in a directed
    graph", Journal of Mathematics and Computer Science 20 (2020).

    J. M. Altschuler and P. A. Parrilo, "Approximating min-mean-cycle for low-diameter graphs in
    near-optimal time and memory", arXiv:2004.03114.

    Examples
    --------
    >>> best = ck.min_mean_cycle([("a", "b", 1), ("b", "c", 4), ("c", "a", 2), ("b", "a", 5)])
    >>> best.exact, best.vertices, best.optimal
    (Fraction(7, 3), ['a', 'b', 'c'], True)
    """
    return _mean_cycle(graph, method, False, epsilon, seed, weight, threads, progress)


def max_mean_cycle(
    graph: Any,
    method: str = "auto",
    *,
    epsilon: float = 0.01,
    seed: int = 0,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle of greatest mean weight. The arguments are those of `min_mean_cycle`.

    Examples
    --------
    >>> ck.max_mean_cycle([("a", "b", 1), ("b", "c", 4), ("c", "a", 2), ("b", "a", 5)]).value
    3.0
    """
    return _mean_cycle(graph, method, True, epsilon, seed, weight, threads, progress)


def min_ratio_cycle(
    graph: Any,
    method: str = "auto",
    *,
    weight: Attribute = ...,
    time: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle whose weight divided by its time is least, and prove it.

    Parameters
    ----------
    method
        ``"auto"``, ``"sweeps"``, ``"parametric"`` or ``"howard"``. All are exact.
    time
        The attribute or column that holds the times, which are at least 0.
    graph, weight, threads, progress
        As for `min_mean_cycle`.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If it has no times, or a cycle of total time 0.

    References
    ----------
    A. Dasdan, "Experimental analysis of the fastest optimum cycle ratio and mean algorithms",
    ACM TODAES 9 (2004).

    Examples
    --------
    >>> ck.min_ratio_cycle([("a", "b", 1, 0), ("b", "a", 4, 3), ("a", "a", 2, 1)]).exact
    Fraction(5, 3)
    """
    return _ratio_cycle(graph, method, False, weight, time, threads, progress)


def max_ratio_cycle(
    graph: Any,
    method: str = "auto",
    *,
    weight: Attribute = ...,
    time: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle of greatest weight over time. The arguments are those of `min_ratio_cycle`.

    With delays as weights and registers as times, this is a circuit's least clock period.

    Examples
    --------
    >>> ck.max_ratio_cycle([("a", "b", 1, 0), ("b", "a", 4, 3), ("a", "a", 2, 1)]).vertices
    ['a']
    """
    return _ratio_cycle(graph, method, True, weight, time, threads, progress)


def _mean_cycle(
    graph: Any,
    method: str,
    maximize: bool,
    epsilon: float,
    seed: int,
    weight: Attribute,
    threads: int | None,
    progress: bool | None,
) -> OptimalCycle:
    check_method(method, MEAN_METHODS)
    if isinstance(graph, ImplicitDiGraph) and method not in UNSTORED_METHODS:
        raise InputError(
            f"method {method!r} needs a stored graph; choose from {', '.join(UNSTORED_METHODS)}"
        )
    unstored = as_unstored(graph, weight) if method in UNSTORED_METHODS else None
    with start_run(threads, progress, "cycle mean") as run:
        if unstored is not None:
            return solve_streamed(unstored, method, maximize, epsilon, seed, run)
        digraph = as_digraph(graph, weight)
        if method in WALK_METHODS:
            return solve_streamed(digraph, method, maximize, epsilon, seed, run)
        return solve_exact(digraph, exact_method(method), maximize, False, run)


def _ratio_cycle(
    graph: Any,
    method: str,
    maximize: bool,
    weight: Attribute,
    time: Attribute,
    threads: int | None,
    progress: bool | None,
) -> OptimalCycle:
    method = exact_method(method)
    digraph = as_digraph(graph, weight, time)
    with start_run(threads, progress, "cycle ratio") as run:
        return solve_exact(digraph, method, maximize, True, run)

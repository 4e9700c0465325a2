"""The four optimal cycle solvers."""

from typing import Any

from .._interop import Attribute, as_digraph
from .._runtime import check_method, start_run
from .exact import EXACT_METHODS, solve_exact
from .result import OptimalCycle

RATIO_METHODS = ("auto", *EXACT_METHODS)
MEAN_METHODS = RATIO_METHODS


def min_mean_cycle(
    graph: Any,
    method: str = "auto",
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle whose weight divided by its number of arcs is least, and prove it.

    Parameters
    ----------
    graph
        A `DiGraph`, a list of edge tuples, or another library's graph, matrix or data frame.
    method
        ``"auto"`` runs ``"sweeps"`` on a stored graph. That, ``"parametric"`` and ``"howard"``
        are exact for all weights.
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

    References
    ----------
    L. Georgiadis, A. V. Goldberg, R. E. Tarjan and R. F. Werneck, "An experimental study of
    minimum mean cycle algorithms", ALENEX 2009.

    Examples
    --------
    >>> best = ck.min_mean_cycle([("a", "b", 1), ("b", "c", 4), ("c", "a", 2), ("b", "a", 5)])
    >>> best.exact, best.vertices, best.optimal
    (Fraction(7, 3), ['a', 'b', 'c'], True)
    """
    return _mean_cycle(graph, method, False, weight, threads, progress)


def max_mean_cycle(
    graph: Any,
    method: str = "auto",
    *,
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
    return _mean_cycle(graph, method, True, weight, threads, progress)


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
    weight: Attribute,
    threads: int | None,
    progress: bool | None,
) -> OptimalCycle:
    check_method(method, MEAN_METHODS)
    digraph = as_digraph(graph, weight)
    with start_run(threads, progress, "cycle mean") as run:
        return solve_exact(digraph, "sweeps" if method == "auto" else method, maximize, False, run)


def _ratio_cycle(
    graph: Any,
    method: str,
    maximize: bool,
    weight: Attribute,
    time: Attribute,
    threads: int | None,
    progress: bool | None,
) -> OptimalCycle:
    check_method(method, RATIO_METHODS)
    digraph = as_digraph(graph, weight, time)
    with start_run(threads, progress, "cycle ratio") as run:
        return solve_exact(digraph, "sweeps" if method == "auto" else method, maximize, True, run)

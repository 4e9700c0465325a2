"""The four optimal cycle solvers."""

from .._errors import InputError
from .._graph import DiGraph
from .._implicit import ImplicitDiGraph, as_implicit
from .._interop import Attribute, GraphLike, as_digraph
from .._runtime import check_method, start_run
from .exact import solve_exact
from .methods import (
    DEFAULT_METHOD,
    EXACT_METHODS,
    IMPLICIT_METHODS,
    MEAN_METHODS,
    STREAM_METHODS,
    ExactMethod,
    MeanMethod,
    exact_method,
)
from .result import OptimalCycle
from .stream import solve_stream

__all__ = [
    "MEAN_METHODS",
    "RATIO_METHODS",
    "max_mean_cycle",
    "max_ratio_cycle",
    "min_mean_cycle",
    "min_ratio_cycle",
]

RATIO_METHODS = EXACT_METHODS
_DEFAULT_EPSILON = 0.01


def min_mean_cycle(
    graph: GraphLike | ImplicitDiGraph,
    method: MeanMethod = "auto",
    *,
    epsilon: float = _DEFAULT_EPSILON,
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
        For ``"balancing"``: the most that ``upper - lower`` may be, and the seed of the order
        in which it visits the vertices. All other methods ignore both, whatever their values.
    weight
        The attribute or column that holds the weights; None gives every arc weight 1.
    threads
        The most threads to use; None means all cores. The result does not depend on it.
    progress
        True shows a progress bar; None shows one only for a long run on a terminal.

    Returns
    -------
    OptimalCycle
        The cycle, its mean as an exact fraction, bounds on the optimum, and the potentials that
        prove them.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If the graph or an argument is not valid, or `epsilon` is too small for double precision.
    TooLargeError
        If the table of ``"karp"`` would not fit in memory.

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
    return _solve(
        graph, method, weight, threads, progress, maximize=False, epsilon=epsilon, seed=seed
    )


def max_mean_cycle(
    graph: GraphLike | ImplicitDiGraph,
    method: MeanMethod = "auto",
    *,
    epsilon: float = _DEFAULT_EPSILON,
    seed: int = 0,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle whose weight divided by its number of arcs is greatest, and prove it.

    Parameters
    ----------
    graph, method, epsilon, seed, weight, threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    OptimalCycle
        The cycle, its mean as an exact fraction, bounds on the optimum, and the potentials that
        prove them.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If the graph or an argument is not valid, or `epsilon` is too small for double precision.
    TooLargeError
        If the table of ``"karp"`` would not fit in memory.

    Examples
    --------
    >>> ck.max_mean_cycle([("a", "b", 1), ("b", "c", 4), ("c", "a", 2), ("b", "a", 5)]).value
    3.0
    """
    return _solve(
        graph, method, weight, threads, progress, maximize=True, epsilon=epsilon, seed=seed
    )


def min_ratio_cycle(
    graph: GraphLike,
    method: ExactMethod = "auto",
    *,
    weight: Attribute = ...,
    time: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle whose weight divided by its time is least, and prove it.

    Parameters
    ----------
    graph
        A `DiGraph` with times, a list of ``(u, v, weight, time)`` tuples, or another library's
        graph or data frame.
    method
        ``"auto"`` runs ``"sweeps"``. The others are ``"parametric"`` and ``"howard"``. All are
        exact.
    weight, time
        The attributes or columns that hold the weights and the times. Times are at least 0.
    threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    OptimalCycle
        The cycle, its ratio as an exact fraction, bounds on the optimum, and the potentials that
        prove them.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If the graph or an argument is not valid, the graph has no times, or one of its cycles has
        total time 0.

    References
    ----------
    A. Dasdan, "Experimental analysis of the fastest optimum cycle ratio and mean algorithms",
    ACM TODAES 9 (2004).

    Examples
    --------
    >>> ck.min_ratio_cycle([("a", "b", 1, 0), ("b", "a", 4, 3), ("a", "a", 2, 1)]).exact
    Fraction(5, 3)
    """
    return _solve(graph, method, weight, threads, progress, maximize=False, ratio=True, time=time)


def max_ratio_cycle(
    graph: GraphLike,
    method: ExactMethod = "auto",
    *,
    weight: Attribute = ...,
    time: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> OptimalCycle:
    """Find the cycle whose weight divided by its time is greatest, and prove it.

    With delays as weights and registers as times, this is a circuit's least clock period.

    Parameters
    ----------
    graph, method, weight, time, threads, progress
        As for `min_ratio_cycle`.

    Returns
    -------
    OptimalCycle
        The cycle, its ratio as an exact fraction, bounds on the optimum, and the potentials that
        prove them.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If the graph or an argument is not valid, the graph has no times, or one of its cycles has
        total time 0.

    Examples
    --------
    >>> ck.max_ratio_cycle([("a", "b", 1, 0), ("b", "a", 4, 3), ("a", "a", 2, 1)]).vertices
    ['a']
    """
    return _solve(graph, method, weight, threads, progress, maximize=True, ratio=True, time=time)


def _solve(
    graph: GraphLike | ImplicitDiGraph,
    method: str,
    weight: Attribute,
    threads: int | None,
    progress: bool | None,
    *,
    maximize: bool,
    ratio: bool = False,
    time: Attribute = None,
    epsilon: float = _DEFAULT_EPSILON,
    seed: int = 0,
) -> OptimalCycle:
    """Hands the graph to the solver that the method and the kind of graph call for."""
    title = "cycle ratio" if ratio else "cycle mean"
    if (
        type(graph) is DiGraph
        and method == "auto"
        and weight is ...
        and (time is None or time is ...)
    ):
        # This is the usual call. On a small graph the choices below take as long as the search.
        with start_run(threads, progress, title) as run:
            return solve_exact(graph, DEFAULT_METHOD, maximize, ratio, run)
    check_method(method, RATIO_METHODS if ratio else MEAN_METHODS)
    if method != "balancing":
        epsilon, seed = _DEFAULT_EPSILON, 0  # A method does not check what it does not use.
    can_stream = not ratio and method in IMPLICIT_METHODS
    implicit = as_implicit(graph, weight) if can_stream else None
    with start_run(threads, progress, title) as run:
        if implicit is not None:
            return solve_stream(implicit, method, maximize, epsilon, seed, run)
        if isinstance(graph, ImplicitDiGraph):
            raise InputError(
                "a cycle ratio needs a stored graph"
                if ratio
                else f"method {method!r} needs a stored graph; "
                f"choose from {', '.join(IMPLICIT_METHODS)}"
            )
        digraph = as_digraph(graph, weight, time)
        if method in STREAM_METHODS:
            return solve_stream(digraph, method, maximize, epsilon, seed, run)
        return solve_exact(digraph, exact_method(method), maximize, ratio, run)

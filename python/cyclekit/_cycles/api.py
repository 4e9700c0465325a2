"""`shortest_cycle` and `best_cycles`: their arguments, and the choice of a solver."""

import reprlib
from collections.abc import Hashable

from .._core import Run
from .._errors import InputError
from .._graph import DiGraph, Graph, internals
from .._interop import Attribute, GraphLike, as_either_graph, as_wide_either_graph
from .._mean.logarithms import require_positive
from .._numbers import frozen, keeps_subnormals
from .._results import undirected_cycle
from .._runtime import start_run
from .._vertices import as_count
from .problem import By, Problem, Walks
from .products import best_products
from .result import BestCycles, ShortestCycle
from .sums import best_sums, has_improving_edge
from .undirected import best_despite_improving_edges

_LARGEST_OPTION = 2**63 - 1


def shortest_cycle(
    graph: GraphLike,
    through: Hashable | None = None,
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> ShortestCycle | None:
    """Find the simple cycle of least total weight, or return None if there is no cycle.

    Sums are exact, and of equally light cycles it takes one with the fewest edges. A loop is a
    cycle, and so are two parallel edges. With ``weight=None``, the result's length is the girth.

    Parameters
    ----------
    graph
        A `DiGraph` or a `Graph`, or another library's graph of either kind. Edge tuples, mappings,
        matrices and data frames are read as directed. Weights may be negative, but no cycle may be.
    through
        A vertex label. Only the cycles through this vertex count. None means all cycles.
    weight, threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    ShortestCycle or None
        A `Cycle` that starts at `through`, if that is given.

    Raises
    ------
    InputError
        If the graph is not valid, `through` is not one of its vertices, or some cycle is negative.
        The question is then NP-hard; `best_cycles` answers it up to a given length.

    Examples
    --------
    >>> roads = [("a", "b", 4), ("b", "c", 1), ("c", "a", 2), ("c", "b", 3)]
    >>> ck.shortest_cycle(roads)
    Cycle(vertices=['b', 'c'], weight=4)
    >>> ck.shortest_cycle(roads, through="a").edges
    [('a', 'b'), ('b', 'c'), ('c', 'a')]
    """
    stored = as_either_graph(graph, weight)
    problem = Problem(stored, None, 1, None, _vertex(stored, through), "weight", False)
    with start_run(threads, progress, "shortest cycle") as run:
        walks = _solve(problem, run)
    if not len(walks):
        return None
    cycle = undirected_cycle(stored, frozen(walks.edge_ids), walks.signs)
    return ShortestCycle._of(vars(cycle) | {"through": through})


def best_cycles(
    graph: GraphLike,
    k: int | None = 1,
    *,
    max_length: int | None = None,
    through: Hashable | None = None,
    by: By = "weight",
    maximize: bool = False,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> BestCycles:
    """Find the k best simple cycles, the best first, or all of them if there are fewer.

    Cycles are compared exactly. Of equally good ones, those with fewer edges come first. Two cycles
    differ if their edges do, so parallel edges make several cycles on the same vertices.

    Parameters
    ----------
    graph
        As for `shortest_cycle`.
    k
        How many cycles to return. None lists them all.
    max_length
        The most edges that a cycle may have. It is needed if some cycle improves on repetition, as
        a negative one does for the least weight. The time may then grow exponentially with it.
    through
        A vertex label. Only the cycles through this vertex count. None means all cycles.
    by
        ``"weight"`` ranks cycles by the sum of their weights. With ``"product"`` the weights are
        positive rates that multiply, and Decimals and Fractions may have any number of digits.
    maximize
        Whether the greatest sum or product is the best, and not the least.
    weight, threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    BestCycles
        A sequence of cycles. With ``by="product"``, each has its exact `product`.

    Raises
    ------
    InputError
        If the graph or an argument is not valid, `through` is not a vertex, a rate is not positive,
        or `max_length` is needed and not given.
    TooLargeError
        If the cycles would have more than 100 million edges in all.

    Examples
    --------
    >>> roads = [("a", "b", 4), ("b", "c", 1), ("c", "a", 2), ("c", "b", 3)]
    >>> list(ck.best_cycles(roads, 5))
    [Cycle(vertices=['b', 'c'], weight=4), Cycle(vertices=['a', 'b', 'c'], weight=7)]
    >>> ck.best_cycles(roads, max_length=3, by="product", maximize=True)[0].product
    Fraction(8, 1)
    """
    if not isinstance(by, str) or by not in ("weight", "product"):
        raise InputError(f"by must be 'weight' or 'product', not {reprlib.repr(by)}")
    if k is not None:
        k = as_count(k, "k", 1, _LARGEST_OPTION)
    if max_length is not None:
        max_length = as_count(max_length, "max_length", 1, _LARGEST_OPTION)
    if by == "product":
        stored, wide = as_wide_either_graph(graph, weight)
        require_positive(stored, wide, "a product")
    else:
        stored, wide = as_either_graph(graph, weight), None
    problem = Problem(stored, wide, k, max_length, _vertex(stored, through), by, bool(maximize))
    with start_run(threads, progress, "best cycles") as run:
        walks = _solve(problem, run)
    return BestCycles(
        k=k,
        max_length=max_length,
        through=through,
        by=by,
        maximize=problem.maximize,
        offsets=frozen(walks.offsets),
        edge_ids=frozen(walks.edge_ids),
        signs=frozen(walks.signs),
        graph=stored,
        _wide=wide,
    )


def _vertex(graph: DiGraph | Graph, through: Hashable | None) -> int | None:
    if through is None:
        return None
    try:
        return internals(graph).vertex_of(through)
    except InputError as error:
        known = (
            f", such as {reprlib.repr(internals(graph).labels[0])}" if graph.num_vertices else ""
        )
        raise InputError(f"{error}; through must be a vertex's label{known}") from None


@keeps_subnormals
def _solve(problem: Problem, run: Run) -> Walks:
    solve = best_sums if problem.by == "weight" else best_products
    is_unbounded = problem.max_length is None
    if is_unbounded and isinstance(problem.graph, Graph) and has_improving_edge(problem):
        return best_despite_improving_edges(problem, solve, run)
    return solve(problem, run)

"""The exact solvers for stored graphs."""

from collections.abc import Hashable

from .._core import Run
from .._core import mean as _native
from .._errors import InputError, NoCycleError
from .._graph import DiGraph, internals
from .._interop import Attribute, GraphLike, as_digraph
from .._numbers import enclose
from .._results import Cycle, abbreviate, directed_cycle
from .._runtime import start_run
from .build import CycleValue, IntegerPotentials, build_result
from .methods import exact_method
from .result import OptimalCycle

__all__ = ["exact_method", "negative_cycle", "solve_exact"]


def solve_exact(graph: DiGraph, method: str, maximize: bool, ratio: bool, run: Run) -> OptimalCycle:
    """Runs the method that `exact_method` has named."""
    data = internals(graph)
    weights, times = data.weights, data.times if ratio else None
    if ratio and times is None and graph.num_edges:
        raise InputError(
            "a cycle ratio needs a time for each arc; name them with time=, or ask for the mean"
        )
    try:
        found = _native.optimal_cycle(data.native, maximize, times is not None, method, run)
    except _native.ZeroTimeCycle as error:
        (edge_ids,) = error.args
        raise InputError(
            f"the cycle through {abbreviate(data.sources_of(edge_ids))} "
            f"(edges {abbreviate(edge_ids.tolist())}) has total time 0, so it has no ratio"
        ) from None
    if found is None:
        raise NoCycleError("the graph has no cycle")

    total, time, exponent = found["weight"], found["time"], found["weight_exponent"]
    time_denominator = 1 if times is None else times.denominator
    exact = weights.exact(total * time_denominator, exponent - found["time_exponent"], time)
    # The core sees only the numerators of fractions, so its floats hold if the denominators cancel.
    if weights.denominator == time_denominator:
        rounded = found["lower"], found["nearest"], found["upper"]
    else:
        rounded = enclose(exact)
    weight = found["float_weight"] if "float_weight" in found else weights.as_weight(total)
    sign = -1 if maximize else 1
    return build_result(
        graph,
        found["edge_ids"],
        CycleValue(weight, exact, *rounded),
        IntegerPotentials(found["potentials"], sign, exponent, weights.denominator * time),
        method=method,
        maximize=maximize,
        ratio=ratio,
    )


def negative_cycle(
    graph: GraphLike,
    source: Hashable | None = None,
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> Cycle | None:
    """Find a cycle of negative total weight, or return None if there is none.

    The answer is exact for all input. A float counts at its binary value, so the floats 0.1, 0.7
    and -0.8 add up to less than zero; the Decimals do not. It takes O(nm) time at worst.

    Parameters
    ----------
    graph
        A `DiGraph`, a list of edge tuples, or another library's graph, matrix or data frame.
    source
        A vertex label. Only the cycles that this vertex reaches count. None means all cycles.
    weight, threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    Cycle or None
        Some negative cycle, which need not be the most negative one.

    Raises
    ------
    InputError
        If the graph is not valid, or `source` is not one of its vertices.

    References
    ----------
    B. V. Cherkassky and A. V. Goldberg, "Negative-cycle detection algorithms", Mathematical
    Programming 85 (1999).

    Examples
    --------
    >>> edges = [("a", "b", 2), ("b", "a", -3), ("b", "c", 1)]
    >>> ck.negative_cycle(edges).weight
    -1
    >>> ck.negative_cycle(edges, source="c") is None
    True
    """
    digraph = as_digraph(graph, weight)
    start = -1 if source is None else internals(digraph).vertex_of(source)
    with start_run(threads, progress, "negative cycle") as run:
        edge_ids = _native.negative_cycle(internals(digraph).native, start, run)
    return directed_cycle(digraph, edge_ids) if len(edge_ids) else None

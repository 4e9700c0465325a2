"""The exact solvers for stored graphs."""

from collections.abc import Hashable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._core import mean as _native
from .._errors import InputError, NoCycleError
from .._graph import DiGraph, internals
from .._interop import Attribute, as_digraph
from .._numbers import Numbers, enclose, fraction_array, python_integers
from .._results import Cycle, abbreviate, directed_cycle
from .._runtime import check_method, start_run
from .result import OptimalCycle

EXACT_METHODS = ("auto", "sweeps", "parametric", "howard")


def exact_method(method: str) -> str:
    """The solver that one of `EXACT_METHODS` stands for. Any other name is an `InputError`."""
    check_method(method, EXACT_METHODS)
    return "sweeps" if method == "auto" else method


def solve_exact(graph: DiGraph, method: str, maximize: bool, ratio: bool, run: Run) -> OptimalCycle:
    """Runs the solver that `exact_method` has named."""
    weights, times = internals(graph).weights, internals(graph).times if ratio else None
    if ratio and times is None and graph.num_edges:
        raise InputError(
            "a cycle ratio needs a time for each arc; name them with time=, or ask for the mean"
        )
    found = _native.optimal_cycle(internals(graph).native, maximize, times is not None, method, run)
    if found is None:
        raise NoCycleError("the graph has no cycle")
    if not isinstance(found, tuple):
        raise InputError(
            f"the cycle through {abbreviate(internals(graph).sources_of(found))} "
            f"(edges {abbreviate(found.tolist())}) has total time 0, so it has no ratio"
        )
    edge_ids, weight, time, weight_exponent, time_exponent, potentials, bounds, total = found
    time_denominator = 1 if times is None else times.denominator
    exact = weights.exact(weight * time_denominator, weight_exponent - time_exponent, time)
    # The core knows only the numerators of decimals.
    lower, value, upper = bounds if weights.denominator == time_denominator else enclose(exact)
    sign = -1 if maximize else 1
    return OptimalCycle._of(
        {
            "vertices": partial(internals(graph).sources_of, edge_ids),
            "edge_ids": edge_ids,
            "edges": partial(internals(graph).edges_of, edge_ids),
            "weight": weights.as_weight(weight) if total is None else total,
            "exact": exact,
            "value": value,
            "lower": lower,
            "upper": upper,
            "optimal": True,
            "potentials": partial(_potentials, potentials, weights, sign, weight_exponent, time),
            "method": method,
            "maximize": maximize,
            "ratio": ratio,
        }
    )


def _potentials(
    integers: NDArray[Any], weights: Numbers, sign: int, exponent: int, time: int
) -> NDArray[np.object_]:
    unit: Fraction = weights.exact(sign, exponent, time)
    return fraction_array(python_integers(integers), unit)


def negative_cycle(
    graph: Any,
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
    source
        A vertex label. Only cycles that it reaches count.
    graph, weight, threads, progress
        As for `min_mean_cycle`.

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

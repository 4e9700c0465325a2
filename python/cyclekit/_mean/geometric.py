"""Cycles of optimal geometric mean: the mean cycle of the logarithms, with their error bounded."""

import decimal
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._graph import DiGraph, internals
from .._graph_copies import replaced
from .._interop import Attribute, GraphLike, as_wide_digraph
from .._numbers import Numbers, fraction_array, frozen, keeps_subnormals
from .._results import Cycle, Lazy, abbreviate
from .._runtime import start_run
from .exact import solve_exact
from .logarithms import logarithms
from .methods import ExactMethod, exact_method
from .result import OptimalCycle


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GeometricMeanCycle(Cycle):
    """A `Cycle` of optimal geometric mean, which is in general irrational.

    Attributes
    ----------
    value
        This cycle's geometric mean, to a relative error below 4e-16.
    lower, upper
        Floats, a few units in the last place apart, that enclose both it and the true optimum.
        These and `value` are coarser if some exact weight is beyond about 1e300 or below 1e-300.
    optimal
        True if it is proven that no cycle is better; False if another ties or nearly ties.
    potentials
        As for `OptimalCycle`, on the natural logarithms of the weights and of the bound.
    method, maximize
        The method that ran, and whether this is the maximum.
    factors
        The weights of its arcs in walking order, as floats or Fractions. None in a result that was
        pickled by version 0.1.

    Examples
    --------
    >>> ck.max_geometric_mean_cycle([("a", "b", 2), ("b", "a", 8), ("a", "a", 3)])
    GeometricMeanCycle(max=4, optimal, vertices=['a', 'b'])
    """

    value: float
    lower: float
    upper: float
    optimal: bool
    potentials: Lazy[NDArray[Any]] = Lazy()
    method: str
    maximize: bool
    factors: Lazy[NDArray[Any] | None] = Lazy(None)

    @cached_property
    def product(self) -> Fraction | None:
        """The exact product of the cycle's weights, or None if `factors` is None.

        A float counts at its binary value. The product of a long cycle has very many digits, so it
        is computed on first use.

        Examples
        --------
        >>> ck.max_geometric_mean_cycle([("a", "b", 2), ("b", "a", 8), ("a", "a", 3)]).product
        Fraction(16, 1)
        """
        return None if self.factors is None else exact_product(self.factors)

    def __repr__(self) -> str:
        return (
            f"GeometricMeanCycle({'max' if self.maximize else 'min'}={self.value:.15g}, "
            f"{'optimal, ' if self.optimal else ''}vertices={abbreviate(self.vertices)})"
        )


def min_geometric_mean_cycle(
    graph: GraphLike,
    method: ExactMethod = "auto",
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> GeometricMeanCycle:
    """Find the cycle of k arcs whose product of weights has the least k-th root.

    The bounds are rigorous, and do not rely on the C library's ``log``.

    Parameters
    ----------
    graph
        A `DiGraph`, a list of edge tuples, or another library's graph, matrix or data frame. The
        weights must be positive. Integers, Decimals and Fractions may have any number of digits,
        also more than a `DiGraph` can hold.
    method
        As for `min_ratio_cycle`.
    weight, threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    GeometricMeanCycle
        The cycle, its exact product, and bounds on the optimum with their proof.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If the graph is not valid, or a weight is not positive.

    Examples
    --------
    >>> best = ck.min_geometric_mean_cycle([("a", "b", 2), ("b", "a", 8), ("a", "a", 5)])
    >>> best.vertices, best.lower <= 4 <= best.upper
    (['a', 'b'], True)
    """
    return _geometric_mean_cycle(graph, weight, method, False, threads, progress)


def max_geometric_mean_cycle(
    graph: GraphLike,
    method: ExactMethod = "auto",
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> GeometricMeanCycle:
    """Find the cycle of k arcs whose product of weights has the greatest k-th root.

    With exchange rates as weights, this is the round of trades that gains the most for each trade.

    Parameters
    ----------
    graph, method, weight, threads, progress
        As for `min_geometric_mean_cycle`.

    Returns
    -------
    GeometricMeanCycle
        The cycle, its exact product, and bounds on the optimum with their proof.

    Raises
    ------
    NoCycleError
        If the graph has no cycle.
    InputError
        If the graph is not valid, or a weight is not positive.

    Examples
    --------
    >>> ck.max_geometric_mean_cycle([("a", "b", 2), ("b", "a", 8), ("a", "a", 5)]).vertices
    ['a']
    """
    return _geometric_mean_cycle(graph, weight, method, True, threads, progress)


def _geometric_mean_cycle(
    graph: GraphLike,
    weight: Attribute,
    method: str,
    maximize: bool,
    threads: int | None,
    progress: bool | None,
) -> GeometricMeanCycle:
    digraph, wide = as_wide_digraph(graph, weight)
    method = exact_method(method)
    with start_run(threads, progress, "geometric mean") as run:
        logs = logarithms(digraph, wide, run)
        best = solve_exact(
            replaced(digraph, weights=(logs.values, 1)), method, maximize, False, run
        )
        proof = _prove_unique(digraph, logs.values, best, run)
    data, edge_ids = internals(digraph), best.edge_ids
    lower, value, upper = logs.enclose_exp(best.exact)
    return GeometricMeanCycle(
        vertices=partial(data.sources_of, edge_ids),
        edge_ids=edge_ids,
        edges=partial(data.edges_of, edge_ids),
        weight=data.weight_of(edge_ids) if wide is None else wide[edge_ids].sum(),
        value=value,
        lower=lower,
        upper=upper,
        optimal=proof is not None,
        potentials=partial(_natural_potentials, proof or best, logs.unit),
        method=method,
        maximize=maximize,
        factors=partial(_factors, data.weights.take(edge_ids))
        if wide is None
        else frozen(wide[edge_ids]),
    )


def _prove_unique(
    graph: DiGraph, logs: NDArray[np.int64], best: OptimalCycle, run: Run
) -> OptimalCycle | None:
    """Tries to prove that the best cycle under the rounded logarithms is best under the true ones.

    It solves again with a handicap of 2(k + 1) units on each of the cycle's k arcs, and returns
    that solution if the cycle still wins. Any other cycle has at least 1/(k + 1) of its arcs
    elsewhere, so its mean was worse by at least 2 units, which is more than both means can err.
    """
    handicap = (-2 if best.maximize else 2) * (len(best) + 1)
    handicapped = logs.copy()
    handicapped[best.edge_ids] += handicap
    again = solve_exact(
        replaced(graph, weights=(handicapped, 1)), best.method, best.maximize, False, run
    )
    return again if again.exact == best.exact + handicap else None


def _natural_potentials(solved: OptimalCycle, unit: Fraction) -> NDArray[Any]:
    potentials: NDArray[Any] = solved.potentials * np.array(unit, dtype=object)
    return potentials


def _factors(weights: Numbers) -> NDArray[Any]:
    if weights.is_float:
        return frozen(weights.values)
    return fraction_array(weights.values.tolist(), Fraction(1, weights.denominator))


@keeps_subnormals
def exact_product(factors: NDArray[Any]) -> Fraction:
    """Returns the product of some integers, floats or Fractions."""
    tops, bottoms = zip(*(x.as_integer_ratio() for x in factors.tolist()), strict=True)
    return Fraction(_product(tops), _product(bottoms))


def show_product(product: Fraction, digits: int = 12) -> str:
    """Returns a product as a decimal. It may be too long for `str`, and too large for a float."""
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    rough = context.divide(product.numerator, product.denominator)
    return f"{'about ' if context.flags[decimal.Inexact] else ''}{rough:g}"


def _product(integers: tuple[int, ...]) -> int:
    """Multiplies by halves, since one running product would take quadratic time."""
    half = len(integers) // 2
    return (
        math.prod(integers) if half < 8 else _product(integers[:half]) * _product(integers[half:])
    )

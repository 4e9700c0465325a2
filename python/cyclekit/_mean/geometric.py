"""Cycles of optimal geometric mean: the mean cycle of the logarithms, with their error bounded."""

import decimal
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._core import mean as _native
from .._errors import InputError
from .._graph import DiGraph, internals, replaced
from .._interop import Attribute, as_digraph
from .._numbers import enclose
from .._results import Cycle, Lazy, abbreviate
from .._runtime import start_run
from .exact import exact_method, solve_exact
from .result import OptimalCycle

# The core's logarithms count in this unit, and each errs by less than one.
_UNIT = Fraction(1, 2**_native.LOG_BITS)
# `exp` is taken to this many digits, which Decimal rounds correctly.
_DIGITS = 40


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GeometricMeanCycle(Cycle):
    """A `Cycle` of optimal geometric mean, which is in general irrational.

    Attributes
    ----------
    value
        This cycle's geometric mean, to a relative error below 4e-16.
    lower, upper
        Floats, a few units in the last place apart, that enclose both it and the true optimum.
    optimal
        True if it is proven that no cycle is better; False if another ties or nearly ties.
    potentials
        As for `OptimalCycle`, on the natural logarithms of the weights and of the bound.
    method, maximize
        The method that ran, and whether this is the maximum.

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

    def __repr__(self) -> str:
        return (
            f"GeometricMeanCycle({'max' if self.maximize else 'min'}={self.value:.15g}, "
            f"{'optimal, ' if self.optimal else ''}vertices={abbreviate(self.vertices)})"
        )


def min_geometric_mean_cycle(
    graph: Any,
    method: str = "auto",
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> GeometricMeanCycle:
    """Find the cycle of k arcs whose product of weights has the least k-th root.

    Weights must be positive. The bounds are rigorous, and owe nothing to the C library's ``log``.
    `method` is as for `min_ratio_cycle`, and the other arguments as for `min_mean_cycle`.

    Examples
    --------
    >>> best = ck.min_geometric_mean_cycle([("a", "b", 2), ("b", "a", 8), ("a", "a", 5)])
    >>> best.vertices, best.lower <= 4 <= best.upper
    (['a', 'b'], True)
    """
    return _geometric_mean_cycle(as_digraph(graph, weight), method, False, threads, progress)


def max_geometric_mean_cycle(
    graph: Any,
    method: str = "auto",
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> GeometricMeanCycle:
    """Find the cycle of greatest geometric mean; see `min_geometric_mean_cycle`.

    Examples
    --------
    >>> ck.max_geometric_mean_cycle([("a", "b", 2), ("b", "a", 8), ("a", "a", 5)]).vertices
    ['a']
    """
    return _geometric_mean_cycle(as_digraph(graph, weight), method, True, threads, progress)


def _geometric_mean_cycle(
    graph: DiGraph, method: str, maximize: bool, threads: int | None, progress: bool | None
) -> GeometricMeanCycle:
    method = exact_method(method)
    for edge in np.flatnonzero(internals(graph).weights.signs() <= 0)[:1]:
        raise InputError(
            f"{internals(graph).name_edge(edge)}: a geometric mean needs positive weights; "
            "leave out arcs of weight 0, as DiGraph.from_dense(matrix, absent=0) does"
        )
    with start_run(threads, progress, "geometric mean") as run:
        logs = _native.log_weights(internals(graph).native, run)
        best = solve_exact(replaced(graph, weights=(logs, 1)), method, maximize, False, run)
        proof = _prove_unique(graph, logs, best, run)
    # The logarithms are those of the weights' numerators.
    denominator = internals(graph).weights.denominator
    return GeometricMeanCycle(
        vertices=partial(internals(graph).sources_of, best.edge_ids),
        edge_ids=best.edge_ids,
        edges=partial(internals(graph).edges_of, best.edge_ids),
        weight=internals(graph).weight_of(best.edge_ids),
        value=enclose(_exp(best.exact) / denominator)[1],
        lower=enclose(_exp(best.exact - 1) * (1 - Fraction(1, 10 ** (_DIGITS - 5))) / denominator)[
            0
        ],
        upper=enclose(_exp(best.exact + 1) * (1 + Fraction(1, 10 ** (_DIGITS - 5))) / denominator)[
            2
        ],
        optimal=proof is not None,
        potentials=partial(_natural_units, proof or best),
        method=method,
        maximize=maximize,
    )


def _prove_unique(
    graph: DiGraph, logs: NDArray[np.int64], best: OptimalCycle, run: Run
) -> OptimalCycle | None:
    """Solves again with a handicap on each of the cycle's k arcs, and succeeds if it still wins.

    Any other cycle has at least a share 1/k of its arcs elsewhere, so it was behind by 1/k of the
    handicap: more than the logarithms can err.
    """
    handicap = (-2 if best.maximize else 2) * (len(best) + 1)
    handicapped = logs.copy()
    handicapped[best.edge_ids] += handicap
    again = solve_exact(
        replaced(graph, weights=(handicapped, 1)), best.method, best.maximize, False, run
    )
    return again if again.exact == best.exact + handicap else None


def _natural_units(solved: OptimalCycle) -> NDArray[Any]:
    potentials: NDArray[Any] = solved.potentials * np.array(_UNIT, dtype=object)
    return potentials


def _exp(units: Fraction) -> Fraction:
    """e to the power of so many units, to a relative error below 10**(5 - _DIGITS)."""
    context = decimal.Context(
        prec=_DIGITS, rounding=decimal.ROUND_HALF_EVEN, Emin=-9999, Emax=9999, traps=[]
    )
    power = units * _UNIT
    return Fraction(context.exp(context.divide(power.numerator, power.denominator)))

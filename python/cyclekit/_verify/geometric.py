"""The check of geometric mean cycles, with logarithms from the decimal module."""

import decimal
import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import BaseGraph, DiGraph, internals
from .._interop import Attribute, as_wide_digraph
from .._mean.geometric import GeometricMeanCycle
from .._numbers import keeps_subnormals
from .._results import Cycle
from .common import check, require
from .mean import checked_cycle
from .potentials import as_fraction, as_potentials

# Decimal rounds its logarithms correctly. At this precision each errs by far less than _ERROR.
_DIGITS = 50
_ERROR = Fraction(1, 10**40)


class Rates:
    """A graph's weights as quotients ``tops / bottoms``, each a float or an integer."""

    def __init__(self, graph: BaseGraph, wide: NDArray[np.object_] | None) -> None:
        stored = internals(graph).weights
        positive = (stored.signs() if wide is None else wide) > 0
        require(positive.all(), "a product or geometric mean needs positive weights")
        self._tops: NDArray[Any] = stored.values
        self._bottoms: NDArray[Any] = np.array([stored.denominator], dtype=object)
        if wide is not None:
            parts: Any = np.frompyfunc(Fraction.as_integer_ratio, 1, 2)(wide)
            self._tops, self._bottoms = parts
        self._log = cache(_log)

    def _parts(self, edge: int) -> tuple[Any, int]:
        return self._tops.item(edge), self._bottoms.item(edge if len(self._bottoms) > 1 else 0)

    def exact(self, edge: int) -> Fraction:
        top, bottom = self._parts(edge)
        return Fraction(top) / bottom

    def products(self, offsets: NDArray[Any], edge_ids: NDArray[Any]) -> NDArray[np.object_]:
        """Returns the exact product of each list of edges, as a Fraction."""
        if not len(edge_ids):
            return np.zeros(0, dtype=object)
        used, places = np.unique(edge_ids, return_inverse=True)
        ratios = (self.exact(edge).as_integer_ratio() for edge in used.tolist())
        parts = np.array(list(ratios), dtype=object)[places]
        totals: Any = np.frompyfunc(Fraction, 2, 1)(*np.multiply.reduceat(parts, offsets[:-1]).T)
        return np.asarray(totals)

    def log(self, edge: int) -> Fraction:
        top, bottom = self._parts(edge)
        return self._log(top) - self._log(bottom)

    def float_logs(self) -> tuple[NDArray[np.float64], float]:
        """Returns all logarithms as floats, and the size of the largest term in any of them."""
        tops, bottoms = (
            np.frompyfunc(math.log, 1, 1)(part).astype(float)
            if part.dtype == object
            else np.log(part)
            for part in (self._tops, self._bottoms)
        )
        return tops - bottoms, float(max(np.abs(tops).max(), bottoms.max()))


def _log(number: int | float) -> Fraction:
    context = decimal.Context(prec=_DIGITS, Emin=-9999, Emax=9999, traps=[])
    return Fraction(context.ln(decimal.Decimal.from_float(number)))


@check.register
@keeps_subnormals
def _check_geometric_mean_cycle(
    result: GeometricMeanCycle, graph: Any, weight: Attribute, time: Attribute
) -> None:
    digraph, wide = as_wide_digraph(graph, weight)
    ids = _checked_arcs(digraph, wide, result)
    weights = Rates(digraph, wide)
    require(
        result.factors is None or list(result.factors) == list(map(weights.exact, ids)),
        "the factors are not the weights of the cycle's arcs",
    )
    bound = _checked_bound(result, sum(map(weights.log, ids), Fraction(0)) / len(ids))
    stated = as_potentials(result.potentials, digraph.num_vertices).tolist()
    potentials = [as_fraction(p, "a potential") for p in stated]
    if bound is None:
        return

    def slack(edge: int) -> Fraction:
        drop = potentials[digraph.sources[edge]] - potentials[digraph.targets[edge]]
        excess: Fraction = weights.log(edge) + drop - bound
        return (-excess if result.maximize else excess) - _ERROR

    # If the cycle is optimal, its arcs may fall short of its own mean by rounding. Any other cycle
    # has an arc elsewhere, so it suffices that each such arc has the slack to make up for them all.
    needed = Fraction(0)
    if result.optimal:
        needed = -sum((min(slack(edge), Fraction(0)) for edge in ids), Fraction(0))
    doubtful = _doubtful_arcs(digraph, weights, potentials, bound, needed, result.maximize)
    for edge in np.setdiff1d(doubtful, ids if result.optimal else []).tolist():
        if slack(edge) < needed:
            raise VerificationError(
                f"the potentials do not prove the bound on {internals(digraph).name_edge(edge)}"
            )


def _checked_arcs(graph: DiGraph, wide: NDArray[np.object_] | None, cycle: Cycle) -> list[int]:
    """Returns the edge ids, if they form a simple cycle of the stated total weight."""
    stated = cycle.weight
    if wide is not None:  # The graph then has unit weights.
        cycle = Cycle(
            vertices=cycle.vertices, edge_ids=cycle.edge_ids, edges=cycle.edges, weight=len(cycle)
        )
    ids: list[int] = checked_cycle(graph, cycle)[0].tolist()
    require(wide is None or stated == wide[ids].sum(), "the cycle's weight is not that of its arcs")
    return ids


def _checked_bound(result: GeometricMeanCycle, mean: Fraction) -> Fraction | None:
    """Checks the stated numbers against the mean of the cycle's logarithms.

    Returns the logarithm of the bound that the potentials must prove, or None if that bound is 0 or
    infinite and needs no proof.
    """
    require(
        0 <= result.lower <= result.value <= result.upper > 0,
        "lower and upper do not enclose value",
    )
    lower = _log(result.lower) + _ERROR if 0 < result.lower < math.inf else None
    upper = _log(result.upper) - _ERROR if result.upper < math.inf else None
    require(
        (result.lower == 0 if lower is None else lower <= mean)
        and (upper is None or mean <= upper),
        "lower and upper do not enclose the cycle's geometric mean",
    )
    return mean if result.optimal else upper if result.maximize else lower


def _doubtful_arcs(
    graph: DiGraph,
    weights: Rates,
    potentials: list[Fraction],
    bound: Fraction,
    needed: Fraction,
    maximize: bool,
) -> NDArray[np.intp]:
    """Returns the arcs whose slack, in floats, is not a million rounding errors above `needed`."""
    largest = max(map(abs, [*potentials, bound, needed]))
    if largest > 2**60:
        return np.arange(graph.num_edges)
    floats = np.array(potentials, dtype=np.float64)
    logs, largest_log = weights.float_logs()
    excess = logs + floats[graph.sources] - floats[graph.targets] - float(bound)
    margin = 2.0**-32 * (float(largest) + largest_log + 1000) + float(needed)
    return np.flatnonzero(~((-excess if maximize else excess) > margin))

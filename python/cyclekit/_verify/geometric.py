"""The check of geometric mean cycles, with logarithms from the decimal module."""

import decimal
import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import DiGraph, internals
from .._interop import Attribute, as_digraph
from .._mean.geometric import GeometricMeanCycle
from .common import check, require
from .mean import checked_cycle
from .potentials import as_fraction, as_potentials

# Decimal rounds its logarithms correctly; at this precision each errs by far less than _ERROR.
_DIGITS = 50
_ERROR = Fraction(1, 10**40)


def _log(number: int | float) -> Fraction:
    context = decimal.Context(prec=_DIGITS, Emin=-9999, Emax=9999, traps=[])
    return Fraction(context.ln(decimal.Decimal.from_float(number)))


@check.register
def _check_geometric_mean_cycle(
    result: GeometricMeanCycle, graph: Any, weight: Attribute, time: Attribute
) -> None:
    digraph = as_digraph(graph, weight)
    ids, _ = checked_cycle(digraph, result)
    numerators, scale = (
        internals(digraph).weights.values,
        _log(internals(digraph).weights.denominator),
    )
    require(
        (internals(digraph).weights.signs() > 0).all(), "a geometric mean needs positive weights"
    )
    log = cache(_log)
    mean = sum(map(log, numerators[ids].tolist()), Fraction(0)) / len(ids) - scale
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
    bound = mean if result.optimal else upper if result.maximize else lower
    stated = as_potentials(result.potentials, digraph.num_vertices).tolist()
    potentials = [as_fraction(p, "a potential") for p in stated]
    if bound is None:
        return

    def slack(edge: int) -> Fraction:
        drop = potentials[digraph.sources[edge]] - potentials[digraph.targets[edge]]
        excess: Fraction = log(numerators[edge].item()) - scale + drop - bound
        return (-excess if result.maximize else excess) - _ERROR

    # If the cycle is optimal, its arcs may fall short of its own mean by rounding. Any other cycle
    # has an arc elsewhere, so it suffices that each of those makes up for all that.
    needed = Fraction(0)
    if result.optimal:
        needed = -sum((min(slack(edge), Fraction(0)) for edge in ids.tolist()), Fraction(0))
    doubtful = _doubtful_arcs(digraph, potentials, bound + scale, needed, result.maximize)
    for edge in np.setdiff1d(doubtful, ids if result.optimal else []).tolist():
        if slack(edge) < needed:
            raise VerificationError(
                f"the potentials do not prove the bound on {internals(digraph).name_edge(edge)}"
            )


def _doubtful_arcs(
    graph: DiGraph, potentials: list[Fraction], bound: Fraction, needed: Fraction, maximize: bool
) -> NDArray[np.intp]:
    """The arcs that floats cannot clear, with a margin of a million rounding errors."""
    largest = max(map(abs, [*potentials, needed]))
    if largest > 2**60:
        return np.arange(graph.num_edges)
    floats = np.array(potentials, dtype=np.float64)
    excess = (
        np.log(internals(graph).weights.values)
        + floats[graph.sources]
        - floats[graph.targets]
        - float(bound)
    )
    margin = 2.0**-32 * (float(largest) + 1000) + float(needed)
    return np.flatnonzero(~((-excess if maximize else excess) > margin))

"""The result of the optimal cycle solvers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from .._results import Cycle, Lazy, abbreviate

# A repr shows an exact value up to this denominator, and the float beyond it.
_READABLE_DENOMINATOR = 10**9


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OptimalCycle(Cycle):
    """A `Cycle` of optimal mean or ratio, with the bounds and the proof.

    Attributes
    ----------
    exact
        This cycle's mean or ratio, as a Fraction.
    value
        The float nearest to `exact`.
    lower, upper
        Floats that enclose the graph's true optimum, for every method.
    optimal
        True only where it is proven that no cycle is better.
    potentials
        An array with one number for each vertex, in the order of the graph's labels. For a
        minimum, ``w + p[u] - p[v] >= bound * t`` holds exactly on every arc, where t is the arc's
        time, or 1 for a mean, and `bound` is `exact` if `optimal`, else `lower`. For a maximum the
        inequality is reversed, with `upper`.
    method
        The method that ran.
    maximize, ratio
        The question that was answered: maximum or minimum, ratio or mean.

    Examples
    --------
    >>> ck.max_mean_cycle([("a", "b", 3), ("b", "a", 2), ("b", "b", 1)])
    OptimalCycle(max mean=5/2, optimal, vertices=['a', 'b'])
    """

    exact: Fraction
    value: float
    lower: float
    upper: float
    optimal: bool
    potentials: Lazy[NDArray[Any]] = Lazy()
    method: str
    maximize: bool
    ratio: bool

    def __repr__(self) -> str:
        question = f"{'max' if self.maximize else 'min'} {'ratio' if self.ratio else 'mean'}"
        status = "optimal" if self.optimal else f"optimum in [{self.lower}, {self.upper}]"
        return (
            f"OptimalCycle({question}={readable(self.exact, self.value)}, {status}, "
            f"vertices={abbreviate(self.vertices)})"
        )


def readable(exact: Fraction, value: float) -> str:
    """The fraction if it is short, and else the float."""
    short = exact.denominator < _READABLE_DENOMINATOR and abs(exact.numerator) < 2**64
    return str(exact if short else value)

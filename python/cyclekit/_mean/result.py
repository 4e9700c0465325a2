"""The result of the optimal cycle solvers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._results import Cycle, Lazy, Result, abbreviate

if TYPE_CHECKING:
    from .build import IntegerPotentials

# A repr shows an exact value up to this denominator, and the float beyond it.
_READABLE_DENOMINATOR = 10**9


class LazyPotentials(Lazy[NDArray[Any]]):
    """The field `potentials`. It remembers the Fractions that it made of a solver's integers."""

    def __get__(self, result: object, owner: type | None = None) -> NDArray[Any]:
        state = {} if result is None else vars(result)
        is_from_integers = "_integer_potentials" in state and type(state["potentials"]) is partial
        potentials = super().__get__(result, owner)
        if is_from_integers:
            state["_first_potentials"] = potentials.copy()
        return potentials


def unchanged_integers(result: Result) -> "IntegerPotentials | None":
    """Returns the solver's integers if they are still what the result's `potentials` shows.

    A result that was rebuilt, unpickled or changed in place gives None.
    """
    state = vars(result)
    shown, first = state.get("potentials"), state.get("_first_potentials")
    if first is None:
        is_unchanged = type(shown) is partial
    else:
        # The bytes of an array of objects are their addresses, and a Fraction cannot change.
        is_unchanged = (
            type(shown) is np.ndarray
            and (shown.dtype, shown.shape) == (first.dtype, first.shape)
            and shown.tobytes() == first.tobytes()
        )
    return state.get("_integer_potentials") if is_unchanged else None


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
        The question that was answered: a maximum or a minimum, of the ratio or of the mean.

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
    potentials: Lazy[NDArray[Any]] = LazyPotentials()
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
    """Returns the fraction as text if it is short, and otherwise the float."""
    short = exact.denominator < _READABLE_DENOMINATOR and abs(exact.numerator) < 2**64
    return str(exact if short else value)

"""Checks the potentials that prove a cycle mean or ratio.

The reduced cost of an arc from u to v is ``w + p[u] - p[v] - bound * t``, and for a maximum it is
the negative of that. The potentials prove the bound if no reduced cost is negative. This module
brings all the terms to integers, and `check/reduced_costs.hpp` adds them up for each arc.
"""

import math
import operator
from collections.abc import Sequence
from fractions import Fraction
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._core import check as _native
from .._errors import VerificationError
from .._graph import DiGraph, internals
from .._mean.components import CycleMeans
from .._mean.result import OptimalCycle, unchanged_integers
from .._numbers import Numbers
from .._runtime import start_run
from .common import as_integers, require
from .rounding import exactly, rounded

if TYPE_CHECKING:
    from .._core.check import _ReducedCosts

# No solver's numbers come near this size. Forged ones could grow without end, and each vertex
# would need as much memory as the largest.
_MAX_BITS = 1 << 13
_NO_COMPONENTS = np.zeros(0, dtype=np.int32)


def as_fraction(number: Any, what: str) -> Fraction:
    """Returns a finite int, float or Fraction exactly."""
    value = exactly(number)
    require(isinstance(value, int | np.integer | Fraction), f"{what} is not a finite number")
    return Fraction(int(value) if isinstance(value, np.integer) else value)


def as_potentials(potentials: Any, n: int) -> NDArray[Any]:
    """Returns the potentials as an array of doubles or of objects, if there is one a vertex."""
    is_float = isinstance(potentials, np.ndarray) and potentials.dtype == np.float64
    array = np.asarray(potentials, dtype=np.float64 if is_float else object)
    require(array.shape == (n,), f"there must be one potential for each of the {n} vertices")
    return array


class Potentials:
    """One exact number for each vertex, held as integers that count one unit.

    With `lengths`, each vertex's potential is held multiplied by its entry there. The potentials of
    many components then have a small common denominator.
    """

    def __init__(self, potentials: Any, n: int, lengths: NDArray[np.int64] | None = None) -> None:
        array = as_potentials(potentials, n)
        if array.dtype.kind == "f":
            require(np.isfinite(array).all(), "a potential is not a finite number")
            integers, self._unit = as_integers(Numbers(array))
            self._words = _as_words(integers if lengths is None else integers * lengths)
        else:
            scaled, self._unit = _over_one_denominator(array.tolist(), lengths)
            self._words = _as_words(scaled)

    @classmethod
    def of(
        cls, result: OptimalCycle | CycleMeans, n: int, lengths: NDArray[np.int64] | None = None
    ) -> "Potentials":
        """Returns a result's potentials, from the solver's integers if those are what it shows."""
        source = unchanged_integers(result)
        if source is None or len(source.integers) != n:
            return cls(result.potentials, n, lengths)
        potentials = cls.__new__(cls)
        potentials._words = source.integers.view(np.int64).reshape(n, source.integers.itemsize // 8)
        potentials._unit = source.unit
        return potentials

    def approximate(self) -> NDArray[np.float64]:
        """Returns the potentials as floats, each within a few roundings or else not finite."""
        exponent = self._unit.numerator.bit_length() - self._unit.denominator.bit_length()
        mantissa = rounded(self._unit / Fraction(2) ** exponent).nearest
        # Read as signed, a word lacks 2**64 if it is negative, so the next word carries one.
        digits = self._words.astype(np.float64)
        digits[:, 1:] += self._words[:, :-1] < 0
        with np.errstate(all="ignore"):
            terms = np.ldexp(digits * mantissa, exponent + 64 * np.arange(digits.shape[1]))
            floats: NDArray[np.float64] = terms.sum(axis=1)
        return floats

    def prove(
        self, graph: DiGraph, bound: Fraction, *, maximize: bool, ratio: bool, keep: bool = False
    ) -> NDArray[np.float64]:
        """Proves the bound on every cycle. With `keep`, returns each arc's reduced cost.

        A reduced cost is returned as 0 only if it is exactly 0.
        """
        found = _reduced_costs(graph, self._words, self._unit, bound, maximize, ratio, keep)
        return _require_proof(graph, found)["costs"]

    def prove_components(
        self,
        graph: DiGraph,
        component: NDArray[np.int32],
        lengths: NDArray[np.int64],
        totals: NDArray[np.object_],
        unit: Fraction,
        maximize: bool,
    ) -> None:
        """Proves the bound ``totals[k] * unit / lengths[k]`` on the cycles of each component k.

        The potentials must have been made with the length of each vertex's component.
        """
        per_component = component, lengths.astype(object), totals
        found = _reduced_costs(
            graph, self._words, self._unit, unit, maximize, False, False, per_component
        )
        _require_proof(graph, found)

    def first_violation(
        self,
        sources: NDArray[Any],
        targets: NDArray[Any],
        weights: Numbers,
        times: Numbers | None,
        bound: Fraction,
        maximize: bool,
    ) -> int | None:
        """Returns the first of these arcs whose reduced cost is negative.

        This is for a graph that is read in blocks, so the work does not depend on its size.
        """
        count = len(sources)
        arcs = DiGraph(np.arange(count), np.arange(count, 2 * count), weights, times)
        words = self._words[np.concatenate([sources, targets])]
        found = _reduced_costs(arcs, words, self._unit, bound, maximize, times is not None, False)
        return found.get("first_negative")


def _reduced_costs(
    graph: DiGraph,
    potentials: NDArray[np.int64],
    potential_unit: Fraction,
    bound: Fraction,
    maximize: bool,
    ratio: bool,
    keep: bool,
    per_component: tuple[NDArray[np.int32], NDArray[Any], NDArray[Any]] | None = None,
) -> "_ReducedCosts":
    """`per_component` holds each vertex's component, and their multiples of w and of the bound."""
    data, exponents = internals(graph), _native.binary_exponents(internals(graph).native)
    weight_unit = data.weights.exact(1, exponents["weight"])
    time_unit = data.times.exact(1, exponents["time"]) if ratio and data.times else 1
    units = weight_unit, potential_unit, -bound * time_unit
    # Multiplied by `scale`, the three units are integers without a common factor.
    scale = Fraction(
        math.lcm(*(unit.denominator for unit in units)),
        math.gcd(*(unit.numerator for unit in units)),
    )
    for_weight, for_potential, for_time = (int(u * (-scale if maximize else scale)) for u in units)
    one = np.ones(1, dtype=object)
    component, weight_multiples, time_multiples = per_component or (_NO_COMPONENTS, one, one)
    factors = (
        _as_words([for_potential]),
        _as_words(weight_multiples * for_weight),
        _as_words(time_multiples * for_time),
    )
    exponent = scale.numerator.bit_length() - scale.denominator.bit_length()
    divisor = rounded(scale / Fraction(2) ** exponent).nearest
    with start_run(None, False, "verify") as run:
        return _native.reduced_costs(
            data.native, ratio, potentials, *factors, component, keep, divisor, exponent, run
        )


def _require_proof(graph: DiGraph, found: "_ReducedCosts") -> "_ReducedCosts":
    if "first_negative" in found:
        edge = internals(graph).name_edge(found["first_negative"])
        raise VerificationError(f"the potentials do not prove the bound on {edge}")
    return found


def _as_words(integers: Sequence[int] | NDArray[np.object_]) -> NDArray[np.int64]:
    """Returns Python ints as the core takes them: one row of 64-bit words for each."""
    bits = max(map(int.bit_length, integers), default=0)
    require(bits <= _MAX_BITS, "the potentials or the bound have too many digits")
    width = bits // 64 + 1
    if width == 1:
        return np.array(integers, dtype=np.int64).reshape(-1, 1)
    content = b"".join([k.to_bytes(8 * width, "little", signed=True) for k in integers])
    return np.frombuffer(content, dtype="<i8").reshape(-1, width)


def _over_one_denominator(
    numbers: list[Any], lengths: NDArray[np.int64] | None
) -> tuple[list[int], Fraction]:
    """Returns each number, times its length, as an integer, and the unit that those count."""
    if not set(map(type, numbers)) <= {int, Fraction}:
        numbers = [as_fraction(number, "a potential") for number in numbers]
    # A Fraction can hold the integers of NumPy, whose products would wrap around.
    denominators = map(int, map(operator.attrgetter("denominator"), numbers))
    scales = list(zip(repeat(1) if lengths is None else lengths.tolist(), denominators))  # noqa: B905
    common = 1
    for length, denominator in (distinct := set(scales)):
        common = math.lcm(common, denominator // math.gcd(length, denominator))
        require(
            common.bit_length() <= _MAX_BITS,
            "the potentials' common denominator has too many digits",
        )
    factors = {scale: scale[0] * common // scale[1] for scale in distinct}
    numerators = map(int, map(operator.attrgetter("numerator"), numbers))
    integers = map(operator.mul, numerators, map(factors.__getitem__, scales))
    return list(integers), Fraction(1, common)

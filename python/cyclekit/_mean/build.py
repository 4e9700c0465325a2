"""Builds the `OptimalCycle` of every method from its cycle and its proof."""

from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._graph import DiGraph, internals
from .._numbers import Weight, enclose, fraction_array, python_integers
from .._vertices import Ids
from .result import OptimalCycle


class CycleValue(NamedTuple):
    """A cycle's total weight and its mean or ratio, which is also rounded three ways."""

    weight: Weight
    exact: Fraction
    lower: float
    nearest: float
    upper: float


class IntegerPotentials(NamedTuple):
    """Exact potentials as the core gives them: those of a result are ``integers * unit``.

    `integers` holds int64, or wider integers as opaque little-endian elements in two's complement.
    The unit is ``sign * 2**exponent / denominator``.
    """

    integers: NDArray[Any]
    sign: int
    exponent: int
    denominator: int

    @property
    def unit(self) -> Fraction:
        """The potential that the integer 1 stands for."""
        return Fraction(self.sign, self.denominator) * Fraction(2) ** self.exponent

    def fractions(self) -> NDArray[np.object_]:
        """Returns the potentials as users see them."""
        return fraction_array(python_integers(self.integers), self.unit)


def mean_value(graph: DiGraph, edges: Ids) -> CycleValue:
    """Returns the total and the mean weight of these edges."""
    data = internals(graph)
    found = data.native.total_weight(edges)
    total, exponent = found["integer"], found["exponent"]
    exact = data.weights.exact(total, exponent, len(edges))
    return CycleValue(data.weights.as_weight(total, exponent), exact, *enclose(exact))


def build_result(
    graph: DiGraph,
    edges: Ids,
    value: CycleValue,
    potentials: "IntegerPotentials | partial[NDArray[Any]]",
    *,
    method: str,
    maximize: bool,
    ratio: bool = False,
    bound: Fraction | None = None,
    edge_ids: NDArray[Any] | None = None,
) -> OptimalCycle:
    """Returns the result for the cycle that these edges of `graph` form, in walking order.

    The potentials prove that no cycle is better than `bound`, which is by default the cycle's own
    value. Where the solved graph is not stored, `graph` holds the cycle alone, and `edge_ids` says
    which arcs of the solved graph its edges are.
    """
    data = internals(graph)
    lower, upper = value.lower, value.upper
    if bound is not None and maximize:
        upper = enclose(max(bound, value.exact))[2]
    elif bound is not None:
        lower = enclose(min(bound, value.exact))[0]
    fields = {
        "vertices": partial(data.sources_of, edges),
        "edge_ids": edges if edge_ids is None else edge_ids,
        "edges": partial(data.edges_of, edges),
        "weight": value.weight,
        "exact": value.exact,
        "value": value.nearest,
        "lower": lower,
        "upper": upper,
        "optimal": bound is None or bound == value.exact,
        "potentials": potentials,
        "method": method,
        "maximize": maximize,
        "ratio": ratio,
    }
    if isinstance(potentials, IntegerPotentials):
        # `verify` reads the integers, and so never makes a Fraction for each vertex.
        fields["potentials"] = partial(potentials.fractions)
        fields["_integer_potentials"] = potentials
    return OptimalCycle._of(fields)

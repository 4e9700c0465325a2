"""The optimal mean cycle of every strong component."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import mean as _native
from .._graph import DiGraph, internals
from .._interop import Attribute, GraphLike, as_digraph
from .._numbers import enclose, python_integers
from .._results import Cycle, CycleSequence, Lazy, Result, abbreviate
from .._runtime import start_run
from .._vertices import Ids
from .build import IntegerPotentials, mean_value
from .methods import ExactMethod, exact_method
from .result import LazyPotentials, readable


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ComponentCycle(Cycle):
    """A `Cycle` whose mean is optimal within its strong component.

    Attributes
    ----------
    exact, value, lower, upper
        The mean as a Fraction, and rounded to nearest, down and up.
    component
        The labels of all the component's vertices.
    maximize
        Whether the mean is the greatest, not the least. It is None in a pickle of version 0.1.

    Examples
    --------
    >>> ck.cycle_means([("a", "b", 3), ("b", "a", 2), ("b", "b", 1)])[0].component
    ['a', 'b']
    """

    exact: Fraction
    value: float
    lower: float
    upper: float
    component: Lazy[list[Hashable]] = Lazy()
    maximize: bool | None = None

    def __repr__(self) -> str:
        mean = readable(self.exact, self.value)
        return f"ComponentCycle(mean={mean}, vertices={abbreviate(self.vertices)})"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CycleMeans(Result, CycleSequence[ComponentCycle]):
    """A sequence of `ComponentCycle`, one for each strong component that has a cycle.

    No arc leads from a later component to an earlier one.

    Attributes
    ----------
    exact
        The means, as a list of Fractions.
    component
        For each vertex the index of its component, or -1 if it lies on no cycle.
    potentials
        As for `OptimalCycle`; they prove each mean on the arcs inside its component.
    maximize
        Whether the means are maxima.

    Examples
    --------
    >>> means = ck.cycle_means([(0, 0, 4), (0, 1, 9), (1, 2, 9), (2, 2, 3)])
    >>> means.values.tolist(), means.component.tolist()
    ([4.0, 3.0], [0, -1, 1])
    """

    exact: Lazy[list[Fraction]] = Lazy()
    component: Ids
    potentials: Lazy[NDArray[Any]] = LazyPotentials()
    maximize: bool
    _graph: DiGraph
    _offsets: Ids
    _edge_ids: Ids

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The floats nearest to `exact`."""
        return np.array([enclose(mean)[1] for mean in self.exact])

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def _cycle(self, k: int) -> ComponentCycle:
        edge_ids = self._edge_ids[self._offsets[k] : self._offsets[k + 1]]
        data, mean = internals(self._graph), mean_value(self._graph, edge_ids)
        return ComponentCycle(
            vertices=partial(data.sources_of, edge_ids),
            edge_ids=edge_ids,
            edges=partial(data.edges_of, edge_ids),
            weight=mean.weight,
            exact=mean.exact,
            value=mean.nearest,
            lower=mean.lower,
            upper=mean.upper,
            component=partial(self._members, k),
            maximize=self.maximize,
        )

    @cached_property
    def _grouped(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The vertices sorted by component, and where each component starts among them."""
        order = np.argsort(self.component, kind="stable")
        return order, np.searchsorted(self.component[order], np.arange(len(self) + 1))

    def _members(self, k: int) -> list[Hashable]:
        order, starts = self._grouped
        return internals(self._graph).labels_of(order[starts[k] : starts[k + 1]])

    def __repr__(self) -> str:
        shown = ", ".join(readable(cycle.exact, cycle.value) for cycle in self[:8])
        more = f", ... {len(self)} in all" if len(self) > 8 else ""
        return f"CycleMeans({'max' if self.maximize else 'min'}=[{shown}{more}])"


def cycle_means(
    graph: GraphLike,
    method: ExactMethod = "auto",
    *,
    maximize: bool = False,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> CycleMeans:
    """Find the least cycle mean of every strong component, or with `maximize` the greatest.

    Parameters
    ----------
    graph
        A `DiGraph`, a list of edge tuples, or another library's graph, matrix or data frame.
    method
        As for `min_ratio_cycle`. Every method is exact.
    maximize
        Whether to find the greatest means.
    weight, threads, progress
        As for `min_mean_cycle`.

    Returns
    -------
    CycleMeans
        An optimal cycle of each component that has a cycle, with the potentials that prove them
        all. It is empty if the graph has no cycle.

    Raises
    ------
    InputError
        If the graph or an argument is not valid.

    Examples
    --------
    >>> ck.cycle_means([("a", "b", 1), ("b", "a", 2), ("b", "c", 0), ("c", "c", 7)])
    CycleMeans(min=[3/2, 7])
    """
    name = exact_method(method)
    digraph = as_digraph(graph, weight)
    data = internals(digraph)
    with start_run(threads, progress, "cycle means") as run:
        found = _native.cycle_means(data.native, bool(maximize), name, run)
    exponent = found["weight_exponent"]
    component, lengths = found["component"], np.diff(found["offsets"])
    sign = -1 if maximize else 1
    integers = IntegerPotentials(found["potentials"], sign, exponent, data.weights.denominator)
    return CycleMeans._of(
        {
            "exact": partial(
                _quotients, found["weights"], lengths, data.weights.exact(1, exponent)
            ),
            "component": component,
            "potentials": partial(_potentials, integers, lengths, component),
            "maximize": bool(maximize),
            "_graph": digraph,
            "_offsets": found["offsets"],
            "_edge_ids": found["edge_ids"],
            "_integer_potentials": integers,
        }
    )


def _quotients(integers: NDArray[Any], divisors: NDArray[Any], unit: Fraction) -> list[Fraction]:
    """Returns each of the core's integers, times `unit`, over its own divisor."""
    pairs = zip(python_integers(integers), divisors.tolist(), strict=True)
    return [Fraction(k * unit.numerator, divisor * unit.denominator) for k, divisor in pairs]


def _potentials(
    scaled: IntegerPotentials, lengths: NDArray[Any], component: Ids
) -> NDArray[np.object_]:
    """The core gives each potential times the length of its component's optimal cycle."""
    fractions = _quotients(scaled.integers, np.append(lengths, 1)[component], scaled.unit)
    return np.fromiter(fractions, dtype=object, count=len(component))

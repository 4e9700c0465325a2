"""The methods that need only the arcs leaving a vertex, so that the graph need not be stored."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._balance import as_positive
from .._core import Run, stream
from .._errors import InputError, NoCycleError
from .._graph import DiGraph, internals
from .._implicit import ImplicitDiGraph, Unstored, blocks
from .._numbers import enclose, fraction_array, frozen, python_integers
from .._runtime import as_seed
from .._vertices import IntegerLabels
from .result import OptimalCycle

if TYPE_CHECKING:
    from .._core.stream import _ExactProof, _FloatProof, _Outcome

WALK_METHODS = ("karp", "two_pass", "balancing")
UNSTORED_METHODS = ("auto", "howard", *WALK_METHODS)

# `auto` leaves Howard's method for two_pass once it has looked at this many times n * m arcs, which
# keeps the worst case polynomial. Two_pass itself looks at up to three times n * m.
_HOWARD_WORK = 30.0
# The share of epsilon that the core aims for; the rest absorbs the rounding of the bounds.
_EPSILON_SHARE = Fraction(1023, 1024)
# The entries of a matrix that Python looks at in one step.
_BLOCK_ENTRIES = 2**18


@dataclass(frozen=True)
class _Found:
    """The core's answer, with the cycle as some edges of a stored graph."""

    method: str
    carrier: DiGraph
    edges: NDArray[np.int32]
    edge_ids: NDArray[Any]
    exact_proof: "_ExactProof | None"
    float_proof: "_FloatProof | None"
    transposed: bool = False


def solve_streamed(
    graph: DiGraph | Unstored,
    method: str,
    maximize: bool,
    epsilon: Any,
    seed: Any,
    run: Run,
) -> OptimalCycle:
    """Runs one of `WALK_METHODS`, or on a graph that is not stored one of `UNSTORED_METHODS`."""
    allowed = Fraction(as_positive(epsilon, "epsilon"))
    denominator = internals(graph).weights.denominator if isinstance(graph, DiGraph) else 1
    aim = max(enclose(allowed * denominator * _EPSILON_SHARE)[0], 5e-324)
    request = stream.Request(method, maximize, aim, as_seed(seed), _HOWARD_WORK)
    if isinstance(graph, DiGraph):
        name, _, ids, _, exact_proof, float_proof = stream.solve_stored(
            internals(graph).native, request, run
        )
        edge_ids = frozen(ids.astype(np.int32))
        found = _Found(name, graph, edge_ids, edge_ids, exact_proof, float_proof)
    elif isinstance(graph, ImplicitDiGraph):
        found = _on_own_cycle(_solve_callback(graph, request, run))
    else:
        found = _solve_matrix(graph, request, run)
    if not len(found.edges):
        raise NoCycleError("the graph has no cycle")

    result = _result(found, maximize)
    if method == "balancing" and Fraction(result.upper) - Fraction(result.lower) > allowed:
        raise InputError(
            f"epsilon={float(allowed):g} is too small for double precision on this graph: the "
            f"optimum could only be narrowed to [{result.lower}, {result.upper}]; raise epsilon, "
            'or use method="auto", which is exact'
        )
    return result


class _FloatWeights(Exception):
    """A callback has given its first floats."""


def _solve_callback(graph: ImplicitDiGraph, request: stream.Request, run: Run) -> "_Outcome":
    """Takes the weights for integers, and starts again if the first pass meets a float."""

    def read(is_float: bool, start: int, stop: int) -> tuple[NDArray[Any], ...]:
        sources, targets, weights = graph._read(start, stop)
        if len(weights) and weights.dtype.kind == "f" and not is_float:
            raise _FloatWeights
        converted = weights.astype(np.float64 if is_float else np.int64, copy=False)
        if converted.dtype != weights.dtype and converted.tolist() != weights.tolist():
            raise InputError(
                f"arcs({start}, {stop}): an integer weight is too large to stand among floats"
            )
        ends = sources.searchsorted(np.arange(start, stop, dtype=np.int32), side="right")
        return ends, targets, converted

    try:
        return stream.solve_callback(graph.num_vertices, partial(read, False), False, request, run)
    except _FloatWeights:
        pass
    return stream.solve_callback(graph.num_vertices, partial(read, True), True, request, run)


def _solve_matrix(matrix: NDArray[Any], request: stream.Request, run: Run) -> _Found:
    """A column-major matrix is solved as its transpose, which has the same cycles backwards."""
    transposed = abs(matrix.strides[0]) < abs(matrix.strides[1])
    try:
        outcome = stream.solve_matrix(matrix.T if transposed else matrix, request, run)
    except InputError as error:
        if "NaN" not in str(error):
            raise
        for _ in blocks(matrix):  # names the first NaN
            pass
        raise
    if not transposed:
        return _on_own_cycle(outcome)
    method, targets, _, weights, exact_proof, float_proof = outcome
    sources, targets = targets[::-1], np.roll(targets, 1)[::-1]
    ids = _ids_by_columns(matrix, sources, targets)
    return _on_own_cycle((method, targets, ids, weights[::-1], exact_proof, float_proof), True)


def _ids_by_columns(
    matrix: NDArray[Any], sources: NDArray[Any], targets: NDArray[Any]
) -> NDArray[np.int64]:
    """The row-by-row ids of arcs with distinct sources, reading whole columns."""
    n = len(matrix)
    degrees, ranks = np.zeros(n, dtype=np.int64), np.zeros(len(sources), dtype=np.int64)
    width = _BLOCK_ENTRIES // (n + 1) + 1
    for start in range(0, n, width):
        present = np.isfinite(matrix[:, start : start + width])
        here = np.flatnonzero((targets >= start) & (targets < start + width))
        before = np.arange(start, start + present.shape[1]) < targets[here, None]
        ranks[here] = degrees[sources[here]] + (present[sources[here]] & before).sum(axis=1)
        degrees += present.sum(axis=1)
    return frozen((np.cumsum(degrees) - degrees)[sources] + ranks)


def _on_own_cycle(outcome: "_Outcome", transposed: bool = False) -> _Found:
    """Stores the cycle alone, as a graph whose labels are the vertices."""
    method, targets, edge_ids, weights, exact_proof, float_proof = outcome
    edges = np.arange(len(targets), dtype=np.int32)
    carrier = DiGraph(np.roll(edges, 1), edges, weights, labels=IntegerLabels(targets))
    return _Found(method, carrier, edges, edge_ids, exact_proof, float_proof, transposed)


def _result(found: _Found, maximize: bool) -> OptimalCycle:
    graph, edges = found.carrier, found.edges
    total, exponent = internals(graph).native.weight_sum(edges)
    exact = internals(graph).weights.exact(total, exponent, len(edges))
    # The core minimises the weights times `sense`, and its distances are the potentials negated.
    sense = -1 if maximize else 1
    sign = sense if found.transposed else -sense
    potentials: Callable[[], NDArray[Any]]
    if found.exact_proof is not None:
        words, width, denominator, exponent_of_unit = found.exact_proof
        unit = internals(graph).weights.exact(sign, exponent_of_unit, denominator)
        bound, potentials = exact, partial(_exact_potentials, words.view(f"V{8 * width}"), unit)
    else:
        assert found.float_proof is not None
        lower, distances, offsets, shift = found.float_proof
        unit = internals(graph).weights.exact(sign, shift)
        bound = sense * Fraction(lower) * abs(unit)
        potentials = partial(_float_potentials, distances, offsets, unit)
    return OptimalCycle(
        vertices=partial(internals(graph).sources_of, edges),
        edge_ids=found.edge_ids,
        edges=partial(internals(graph).edges_of, edges),
        weight=internals(graph).weights.as_weight(total, exponent),
        exact=exact,
        value=enclose(exact)[1],
        lower=enclose(min(bound, exact))[0],
        upper=enclose(max(bound, exact))[2],
        optimal=bound == exact,
        potentials=potentials,
        method=found.method,
        maximize=maximize,
        ratio=False,
    )


def _exact_potentials(integers: NDArray[np.void], unit: Fraction) -> NDArray[np.object_]:
    return fraction_array(python_integers(integers), unit)


def _float_potentials(
    distances: NDArray[np.float64], offsets: NDArray[np.float64], unit: Fraction
) -> NDArray[Any]:
    """Floats where they are exact, and otherwise Fractions."""
    if abs(unit) == 1 and not len(offsets):
        return distances if unit == 1 else frozen(-distances)
    parts = [map(Fraction, array.tolist()) for array in (distances, offsets) if len(array)]
    values = (sum(terms) * unit for terms in zip(*parts, strict=True))
    return frozen(np.fromiter(values, dtype=object, count=len(distances)))

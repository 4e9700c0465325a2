"""Runs the methods that read arcs in passes, on a stored graph, a matrix or a callback."""

from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._balance import as_positive
from .._core import Run
from .._core import stream as _native
from .._errors import InputError, NoCycleError
from .._graph import DiGraph, internals
from .._implicit import ImplicitDiGraph, ImplicitGraph, refuse_nan
from .._numbers import enclose, frozen
from .._runtime import as_seed
from .._vertices import IntegerLabels
from .build import IntegerPotentials, build_result, mean_value
from .result import OptimalCycle

if TYPE_CHECKING:
    from .._core.stream import _Answer

# The core aims for this share of epsilon, which leaves room to round the bounds outward.
_EPSILON_SHARE = Fraction(1023, 1024)
# Python looks at about this many entries of a matrix in one step.
_BLOCK_ENTRIES = 2**18


def solve_stream(
    graph: DiGraph | ImplicitGraph, method: str, maximize: bool, epsilon: float, seed: int, run: Run
) -> OptimalCycle:
    """Runs ``"auto"``, ``"howard"``, ``"karp"``, ``"two_pass"`` or ``"balancing"`` on a stream."""
    allowed_gap = Fraction(as_positive(epsilon, "epsilon"))
    # The core sees only the numerators of fractional weights.
    denominator = internals(graph).weights.denominator if isinstance(graph, DiGraph) else 1
    aim = max(enclose(allowed_gap * denominator * _EPSILON_SHARE)[0], 5e-324)
    request = _native.Request(method, maximize, aim, as_seed(seed), _native.HOWARD_WORK)
    transposed = False
    if isinstance(graph, DiGraph):
        answer = _native.solve_stored(internals(graph).native, request, run)
    elif isinstance(graph, ImplicitDiGraph):
        answer = _solve_callback(graph, request, run)
    else:
        transposed = abs(graph.strides[0]) < abs(graph.strides[1])
        answer = _solve_matrix(graph, transposed, request, run)
    if not len(answer["targets"]):
        raise NoCycleError("the graph has no cycle")

    result = _as_result(graph, answer, maximize, transposed)
    if method == "balancing" and Fraction(result.upper) - Fraction(result.lower) > allowed_gap:
        raise InputError(
            f"epsilon={float(allowed_gap):g} is too small for double precision on this graph: the "
            f"optimum could only be narrowed to [{result.lower}, {result.upper}]; raise epsilon, "
            'or use method="auto", which is exact'
        )
    return result


class _FloatWeights(Exception):
    """A callback has given its first floats."""


def _solve_callback(graph: ImplicitDiGraph, request: _native.Request, run: Run) -> "_Answer":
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
        return _native.solve_callback(graph.num_vertices, partial(read, False), False, request, run)
    except _FloatWeights:
        pass
    return _native.solve_callback(graph.num_vertices, partial(read, True), True, request, run)


def _solve_matrix(
    matrix: NDArray[Any], transposed: bool, request: _native.Request, run: Run
) -> "_Answer":
    """Solves a matrix in place, and returns the cycle in the direction of its own arcs.

    The core reads rows, which is slow in a column-major matrix. Such a matrix is solved as its
    transpose, which has the same cycles backwards.
    """
    try:
        answer = _native.solve_matrix(matrix.T if transposed else matrix, request, run)
    except InputError:
        # The core names whichever NaN it meets first, perhaps in the transpose.
        refuse_nan(matrix)
        raise
    if transposed:
        sources, targets = answer["targets"][::-1], np.roll(answer["targets"], 1)[::-1]
        answer["targets"] = targets
        answer["edge_ids"] = _ids_by_columns(matrix, sources, targets)
        answer["weights"] = answer["weights"][::-1]
    return answer


def _ids_by_columns(
    matrix: NDArray[Any], sources: NDArray[Any], targets: NDArray[Any]
) -> NDArray[np.int64]:
    """Returns the row-by-row ids of arcs with distinct sources, reading whole columns at a time."""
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


def _as_result(
    graph: DiGraph | ImplicitGraph, answer: "_Answer", maximize: bool, transposed: bool
) -> OptimalCycle:
    edge_ids: NDArray[Any] = answer["edge_ids"]
    if isinstance(graph, DiGraph):
        edges = edge_ids = frozen(edge_ids.astype(np.int32))
    else:
        # The result needs a stored graph, so the cycle alone is stored, labelled by its vertices.
        edges = np.arange(len(edge_ids), dtype=np.int32)
        labels = IntegerLabels(answer["targets"])
        graph = DiGraph(np.roll(edges, 1), edges, answer["weights"], labels=labels)
    weights = internals(graph).weights
    # The core minimises the weights times `sense`. Its distances are the potentials negated, and
    # transposing negates them once more.
    sense = -1 if maximize else 1
    sign = sense if transposed else -sense
    potentials: IntegerPotentials | partial[NDArray[Any]]
    bound = None
    if (exact := answer["exact_proof"]) is not None:
        integers = exact["words"].view(
            np.int64 if exact["width"] == 1 else f"V{8 * exact['width']}"
        )
        denominator = weights.denominator * exact["denominator"]
        potentials = IntegerPotentials(integers, sign, exact["exponent"], denominator)
    else:
        proof = answer["float_proof"]
        assert proof is not None
        unit = weights.exact(1, proof["exponent"])
        bound = sense * Fraction(proof["lower"]) * unit
        potentials = partial(_float_potentials, proof["distances"], proof["offsets"], sign * unit)
    return build_result(
        graph,
        edges,
        mean_value(graph, edges),
        potentials,
        method=answer["method"],
        maximize=maximize,
        bound=bound,
        edge_ids=edge_ids,
    )


def _float_potentials(
    distances: NDArray[np.float64], offsets: NDArray[np.float64], unit: Fraction
) -> NDArray[Any]:
    """Returns ``(distances + offsets) * unit``, as floats if that is exact, or as Fractions."""
    if abs(unit) == 1 and not len(offsets):
        return distances if unit == 1 else frozen(-distances)
    parts = [map(Fraction, array.tolist()) for array in (distances, offsets) if len(array)]
    values = (sum(terms) * unit for terms in zip(*parts, strict=True))
    return frozen(np.fromiter(values, dtype=object, count=len(distances)))

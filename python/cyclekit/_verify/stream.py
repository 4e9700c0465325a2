"""Reads an implicit graph in passes, to check an optimal cycle in O(n) memory."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import DiGraph
from .._implicit import Arcs, ImplicitGraph, blocks, count_vertices
from .._mean.result import OptimalCycle
from .._numbers import Numbers, first_true
from .common import require
from .potentials import Potentials
from .rounding import rounded


def stored_arcs(graph: ImplicitGraph, edge_ids: Any) -> DiGraph:
    """Returns a graph of just these arcs, in this order, whose labels are the vertices."""
    ids = np.asarray(edge_ids)
    require(ids.ndim == 1 and (ids.dtype.kind in "iu" or not ids.size), "edge ids are not integers")
    order = np.argsort(ids)
    wanted = ids[order]
    arcs: list[tuple[int, int, Any]] = []
    first, is_float = 0, False
    for block in blocks(graph):
        count = len(block.sources)
        low, high = wanted.searchsorted([first, first + count])
        here = wanted[low:high].astype(np.int64) - first
        arcs += zip(*(column[here].tolist() for column in block), strict=True)
        first += count
        is_float |= count > 0 and block.weights.dtype.kind == "f"
    if (k := first_true((ids < 0) | (ids >= first))) is not None:
        raise VerificationError(f"the graph has no edge {ids[k]}")
    kind = float if is_float else int
    return DiGraph.from_edges((u, v, kind(w)) for u, v, w in (arcs[k] for k in np.argsort(order)))


def check_potentials(graph: ImplicitGraph, result: OptimalCycle, bound: Fraction | None) -> None:
    """Checks the bound on every arc: in floats where they leave no doubt, and else exactly."""
    exact, maximize = Potentials.of(result, count_vertices(graph)), bool(result.maximize)
    if bound is None:
        return
    rough = exact.approximate()
    for block in blocks(graph):
        close = ~_clearly_slack(block, rough, rounded(bound).nearest, maximize)
        sources, targets, weights = (column[close] for column in block)
        arc = exact.first_violation(sources, targets, Numbers(weights), None, bound, maximize)
        if arc is not None:
            raise VerificationError(
                f"the potentials do not prove the bound on arc ({sources[arc]}, {targets[arc]})"
            )


def _clearly_slack(
    block: Arcs, potentials: NDArray[np.float64], bound: float, maximize: bool
) -> NDArray[np.bool_]:
    """Marks the arcs whose slack is far larger than any rounding error, as most are."""
    weights = block.weights.astype(np.float64)
    leaving, entering = potentials[block.sources], potentials[block.targets]
    with np.errstate(all="ignore"):
        slack = weights + leaving - entering - bound
        size = abs(weights) + abs(leaving) + abs(entering) + abs(bound)
        clear: NDArray[np.bool_] = (-slack if maximize else slack) > size * 2.0**-40 + 2.0**-1000
    return clear & (size < 2.0**1000)

"""The critical arcs and the slacks that follow from an optimal cycle's potentials.

Both come out of the pass in which `verify` checks the potentials, so neither can be computed from
a result that is false for the graph.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, VerificationError
from ._graph import DiGraph
from ._interop import Attribute, GraphLike, as_digraph
from ._mean.result import OptimalCycle
from ._numbers import keeps_subnormals
from ._verify.mean import check_stored
from ._verify.reach import arcs_on_cycles
from ._vertices import Ids


@dataclass(frozen=True)
class CriticalArcs:
    """What the command prints and plots with --critical."""

    best: OptimalCycle
    edge_ids: Ids


@keeps_subnormals
def slack(
    graph: GraphLike, best: OptimalCycle, *, weight: Attribute = ..., time: Attribute = ...
) -> NDArray[np.float64]:
    """Compute each arc's reduced cost under the potentials of an optimal cycle.

    For a minimum, the slack of an arc from u to v is ``w + p[u] - p[v] - best.exact * t``, where p
    is ``best.potentials`` and t is the arc's time, or 1 for a mean. For a maximum it is the
    negative of that. The slacks along a cycle add up to the weight that the cycle can lose, or for
    a maximum gain, before it beats `best`. How that total is spread over the arcs depends on the
    potentials, which are not unique. It takes linear time.

    Parameters
    ----------
    graph, weight, time
        As they were passed to the solver.
    best
        A least or greatest mean or ratio. If it is not proven optimal, its bound `lower`, or for a
        maximum `upper`, stands in for `exact`.

    Returns
    -------
    numpy.ndarray
        One float of at least 0 for each edge id. It is the exact slack to within a few units in the
        last place, and is 0 only where that is exactly 0.

    Raises
    ------
    InputError
        If `best` is not an `OptimalCycle` of this graph.

    Examples
    --------
    >>> edges = [("a", "b", 1), ("b", "a", 2), ("b", "b", 4)]
    >>> ck.slack(edges, ck.min_mean_cycle(edges)).tolist()
    [0.0, 0.0, 2.5]
    """
    return _slack(_solved_graph(graph, best, weight, time), best)


@keeps_subnormals
def critical_edges(
    graph: GraphLike, best: OptimalCycle, *, weight: Attribute = ..., time: Attribute = ...
) -> Ids:
    """Find all arcs that lie on some optimal cycle.

    They are the arcs on cycles of slack 0. Ties are decided exactly, so a float counts at its
    binary value. It takes linear time.

    Parameters
    ----------
    graph, weight, time
        As they were passed to the solver.
    best
        A least or greatest mean or ratio that is proven optimal.

    Returns
    -------
    numpy.ndarray
        The edge ids in rising order. They do not depend on which optimal cycle `best` is.

    Raises
    ------
    InputError
        If `best` is not an `OptimalCycle` of this graph, or is not proven optimal.

    Examples
    --------
    >>> edges = [("a", "b", 1), ("b", "a", 3), ("b", "c", 2), ("c", "c", 2), ("a", "a", 5)]
    >>> ck.critical_edges(edges, ck.min_mean_cycle(edges)).tolist()
    [0, 1, 3]
    """
    stored = _solved_graph(graph, best, weight, time)
    if not best.optimal:
        raise InputError(
            f"critical arcs need a proven optimum, but the method {best.method!r} gave only bounds "
            "on it; solve with the default method"
        )
    tight = np.flatnonzero(_slack(stored, best) == 0).astype(np.int32)
    arcs = DiGraph(stored.sources[tight], stored.targets[tight], num_vertices=stored.num_vertices)
    return tight[arcs_on_cycles(arcs)]


def _solved_graph(graph: GraphLike, best: object, weight: Attribute, time: Attribute) -> DiGraph:
    if not isinstance(best, OptimalCycle):
        raise InputError(
            "best must be what min_mean_cycle, max_mean_cycle, min_ratio_cycle or max_ratio_cycle "
            f"returned, not a {type(best).__name__}"
        )
    return as_digraph(graph, weight, time if best.ratio else None)


def _slack(graph: DiGraph, best: OptimalCycle) -> NDArray[np.float64]:
    try:
        return check_stored(graph, best, keep=True)
    except VerificationError as error:
        raise InputError(f"best is not a result for this graph and its weights: {error}") from None

"""The feedback vertex set of least total cost."""

from functools import partial
from typing import Literal, get_args

import numpy as np

from ..._core import vertex_sets as native
from ..._graph import DiGraph, internals
from ..._interop import GraphLike
from ..._numbers import Numbers, Weight, keeps_subnormals
from ..._runtime import as_seed, check_method, start_run
from ..clock import OVERTIME, Clock, TimeLimit
from ..highs import Highs
from .arguments import CostsLike, LabelsLike, as_costs, as_stored, as_vertex_ids
from .cycles import require_feasible
from .result import FeedbackVertexSet, VertexCertificate

Method = Literal["auto", "greedy", "exact"]
METHODS = get_args(Method)

# This is kept back from the limit for each edge, to build the result.
_FINISHING_SECONDS = 1e-7


@keeps_subnormals
def feedback_vertex_set(
    graph: GraphLike,
    method: Method = "auto",
    *,
    costs: CostsLike = None,
    protected: LabelsLike = None,
    time_limit: TimeLimit = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = False,
) -> FeedbackVertexSet:
    """Vertices of least total cost whose removal leaves no cycle.

    The problem is NP-hard, so the result has a proven `lower` bound, and says if it is `optimal`.

    Parameters
    ----------
    graph
        A `DiGraph` or a `Graph`, or anything that converts to one. Input that does not say which
        it is, such as a list of edges, is directed. Edge weights play no part, and in a square
        array a zero is no arc. A loop is a cycle, and so are two parallel undirected edges.
    method
        "auto" reduces the graph, anneals what is left and bounds it by a packing of cycles and
        cliques. "exact" goes on with integer programs in HiGHS until it has proved the optimum.
        "greedy" reduces the graph and cuts the vertices that cost least for their degree.
    costs
        What cutting each vertex costs, at least 0; by default 1. It is a sequence in the order of
        ``graph.labels``, a mapping from labels in which a missing one costs 1, or the name of a
        vertex attribute.
    protected
        The labels of vertices that may not be cut.
    time_limit
        In seconds. Without one, "auto" does a fixed amount of work; with one, it improves until
        the limit or until it has proved the optimum. Every method returns its best at the limit.
    seed
        Without a time limit, one seed gives one result, whatever the number of threads.
    threads
        By default, all the cores that the process may use.
    progress
        Whether to show a bar.

    Returns
    -------
    FeedbackVertexSet
        The cut vertices, the lower bound, and for a directed graph an order of the others.

    Raises
    ------
    InputError
        If a cost is negative, or an argument names a vertex that is not there.
    InfeasibleError
        If some cycle has only protected vertices. It holds that `cycle`.

    References
    ----------
    P. Galinier, E. Lemamou and M. W. Bouzidi, "Applying local search to the feedback vertex set
    problem", Journal of Heuristics 19 (2013).

    Examples
    --------
    >>> waits = [("a", "b"), ("b", "a"), ("b", "c"), ("c", "b"), ("d", "a")]
    >>> cut = ck.feedback_vertex_set(waits)
    >>> cut.vertices, cut.optimal, cut.order
    (['b'], True, ['c', 'd', 'a'])
    >>> ck.feedback_vertex_set(waits, costs={"b": 5}).vertices
    ['a', 'c']
    """
    check_method(method, METHODS)
    seed = as_seed(seed)
    clock = Clock(time_limit)
    stored = as_stored(graph)
    data = internals(stored)
    numbers = as_costs(graph, stored, costs)
    protected_ids = np.unique(as_vertex_ids(stored, protected, "protected"))
    clock.keep_back(_FINISHING_SECONDS * stored.num_edges)
    with start_run(threads, progress, "feedback vertices") as run:
        run = clock.reporting(run)
        require_feasible(stored, protected_ids, run)
        with Highs(required=method == "exact") as highs:
            found = native.least_cost(
                data.native,
                isinstance(stored, DiGraph),
                numbers.values,
                protected_ids,
                method == "greedy",
                method == "exact",
                seed,
                clock.seconds_left(),
                OVERTIME,
                highs,
                run,
            )
        order = None
        if isinstance(stored, DiGraph):
            kept = native.kept_order(internals(stored).native, found["cut"], run)
            order = partial(data.labels_of, kept)
    return FeedbackVertexSet._of(
        {
            "vertices": partial(data.labels_of, found["cut"]),
            "weight": numbers.as_weight(found["cost"], found["exponent"]),
            "lower": numbers.as_lower_bound(found["lower"], found["exponent"]),
            "certified_lower": numbers.as_lower_bound(found["certified_lower"], found["exponent"]),
            "bound_kind": "branching" if found["certified_lower"] < found["lower"] else "certified",
            "optimal": found["lower"] == found["cost"],
            "minimal": found["minimal"],
            "order": order,
            "costs": None if costs is None else partial(_as_list, numbers),
            "protected": partial(data.labels_of, protected_ids),
            "method": method,
            "certificate": VertexCertificate._of(found["certificate"]),
        }
    )


def _as_list(costs: Numbers) -> list[Weight]:
    values: list[Weight] = costs.to_array().tolist()
    return values

"""The entry point for minimum cycle bases."""

from typing import Literal, get_args

from .._core import basis as _native
from .._errors import InputError
from .._graph import internals
from .._interop import Attribute, GraphLike, as_graph
from .._runtime import check_method, start_run
from .result import CycleBasis

Method = Literal["auto", "isometric", "horton", "de_pina"]
METHODS = get_args(Method)


def min_cycle_basis(
    graph: GraphLike,
    method: Method = "auto",
    *,
    wheels: bool = False,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> CycleBasis:
    """Find the lightest set of cycles that generates all cycles of an undirected graph.

    Every cycle is the symmetric difference of some cycles of a basis, and a basis has
    m - n + c of them in a graph of m edges, n vertices and c components. All methods are exact,
    also for floats, which count at their binary values.

    Parameters
    ----------
    graph
        A `Graph`, a list of edge tuples, or an undirected graph of another library. Weights are at
        least 0. Loops and parallel edges make cycles of one and two edges.
    method
        "auto" suits graphs of any size. "isometric" [1]_, "horton" [2]_ and "de_pina" [3]_ need
        tables that grow with the square of the largest block.
    wheels
        With "isometric": also drop the candidates that have a wheel decomposition. That leaves few
        beyond the basis itself, but costs more time than it saves.
    weight
        The attribute or column that holds the weights; None for unit weights.
    threads
        By default, all cores that the process may use. The result does not depend on it.
    progress
        True shows a progress bar; None shows one for a long run on a terminal.

    Returns
    -------
    CycleBasis
        A sequence of the cycles, lightest first. It is empty for a forest.

    Raises
    ------
    InputError
        If the graph is directed, a weight is negative, or an argument is not valid.
    TooLargeError
        If the method's tables would not fit in memory.

    References
    ----------
    .. [1] E. Amaldi, C. Iuliano, T. Jurkiewicz, K. Mehlhorn and R. Rizzi, "Breaking the O(m^2 n)
       barrier for minimum cycle bases", ESA 2009.
    .. [2] J. D. Horton, "A polynomial-time algorithm to find the shortest cycle basis of a graph",
       SIAM Journal on Computing 16(2), 1987.
    .. [3] J. C. de Pina, "Applications of shortest path methods", University of Amsterdam, 1995.

    Examples
    --------
    >>> square = [("a", "b", 1), ("b", "c", 1), ("c", "d", 2), ("d", "a", 2), ("a", "c", 1)]
    >>> list(ck.min_cycle_basis(square))
    [Cycle(vertices=['a', 'b', 'c'], weight=3), Cycle(vertices=['c', 'd', 'a'], weight=5)]
    """
    check_method(method, METHODS)
    if wheels and method != "isometric":
        raise InputError(f"the wheel test belongs to the method 'isometric', not to {method!r}")
    graph = as_graph(graph, weight)
    data = internals(graph)
    if (edge := data.native.first_negative_weight()) is not None:
        raise InputError(
            f"{data.name_edge(edge)} has the negative weight {graph.weights[edge]}, "
            "but a minimum cycle basis needs weights of at least 0; "
            "take absolute values, or use unit weights"
        )
    with start_run(threads, progress, "cycle basis") as run:
        found = _native.solve(data.native, "wheels" if wheels else method, run)
    return CycleBasis._of(
        {
            "weight": data.weight_of(found["edge_ids"]),
            "method": found["automatic_choice"] if method == "auto" else method,
            "offsets": found["offsets"],
            "edge_ids": found["edge_ids"],
            "signs": found["signs"],
            "graph": graph,
        }
    )

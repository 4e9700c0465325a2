"""The entry point for relevant cycles."""

from .._core import rings as _native
from .._errors import InputError
from .._graph import internals
from .._interop import Attribute, GraphLike, as_graph
from .._numbers import first_true
from .._runtime import start_run
from .rings import RelevantCycles


def relevant_cycles(
    graph: GraphLike,
    *,
    weight: Attribute = ...,
    threads: int | None = None,
    progress: bool | None = False,
) -> RelevantCycles:
    """Find the cycles that lie in some minimum basis of an undirected graph, and their families.

    A minimum basis is often one of many: it has five of a cube's six faces. The relevant cycles
    [1]_ are the union of all minimum bases, so they do not depend on any order. They are counted
    without being listed, as there can be exponentially many.

    Parameters
    ----------
    graph
        A `Graph`, a list of edge tuples, an RDKit molecule, or an undirected graph of another
        library. Weights are positive and are compared exactly, floats at their binary values. Loops
        and parallel edges make cycles of one and two edges.
    weight
        The attribute or column that holds the weights; None for unit weights.
    threads
        By default, all cores that the process may use. The result does not depend on it.
    progress
        True shows a progress bar; None shows one for a long run on a terminal.

    Returns
    -------
    RelevantCycles
        The count, the histogram of weights, the essential cycles and the unique ring families [2]_.
        Iterating over it gives the cycles, lightest first.

    Raises
    ------
    InputError
        If the graph is directed, a weight is not positive, or an argument is not valid.
    TooLargeError
        If the families would not fit in memory.

    References
    ----------
    .. [1] P. Vismara, "Union of all the minimum cycle bases of a graph", Electronic Journal of
       Combinatorics 4, 1997.
    .. [2] A. Kolodzik, S. Urbaczek and M. Rarey, "Unique ring families: a chemically meaningful
       description of molecular ring topologies", J. Chem. Inf. Model. 52(8), 2012.

    Examples
    --------
    >>> cube = ck.generators.hypercube(3)
    >>> rings = ck.relevant_cycles(cube)
    >>> len(ck.min_cycle_basis(cube)), rings.count, rings.histogram, rings.essential
    (5, 6, {4: 6}, [])
    """
    graph = as_graph(graph, weight)
    data = internals(graph)
    if (edge := first_true(data.weights.signs() <= 0)) is not None:
        raise InputError(
            f"{data.name_edge(edge)} has the weight {graph.weights[edge]}, but relevant cycles "
            "need positive weights; contract the edges of weight 0, take absolute values, or use "
            "unit weights"
        )
    with start_run(threads, progress, "relevant cycles") as run:
        found = _native.solve(data.native, run)
    return RelevantCycles._of(
        {
            "count": found["count"],
            "graph": graph,
            "_families": found["families"],
            "_large_counts": found["large_counts"],
            "_list_cycles": found.get("list_cycles"),
        }
    )

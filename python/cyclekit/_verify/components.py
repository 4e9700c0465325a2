"""The check of `cycle_means`."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import VerificationError
from .._graph import DiGraph, internals
from .._interop import Attribute, as_digraph
from .._mean.components import CycleMeans
from .common import as_integers, check, require
from .mean import checked_cycle
from .potentials import as_fraction, as_potentials


@check.register
def _check_cycle_means(result: CycleMeans, graph: Any, weight: Attribute, time: Attribute) -> None:
    digraph = as_digraph(graph, weight)
    component = _checked_components(digraph, result)
    require(len(result.exact) == len(result), "there must be one mean for each component")
    for k, cycle in enumerate(result):
        ids, total = checked_cycle(digraph, cycle)
        require(component[digraph.sources[ids[0]]] == k, f"cycle {k} is not in component {k}")
        require(result.exact[k] == total / len(ids), f"mean {k} is not that of its cycle")

    stated = as_potentials(result.potentials, digraph.num_vertices).tolist()
    potentials = np.array([as_fraction(p, "a potential") for p in stated], dtype=object)
    owner = component[digraph.sources]
    inner = np.flatnonzero((owner >= 0) & (owner == component[digraph.targets]))
    integers, unit = as_integers(internals(digraph).weights.take(inner))
    means: NDArray[Any] = np.array([*result.exact, Fraction(0)], dtype=object)
    slack = integers.astype(object) * unit - means[owner[inner]]
    slack += potentials[digraph.sources[inner]] - potentials[digraph.targets[inner]]
    for edge in inner[slack > 0 if result.maximize else slack < 0][:1]:
        raise VerificationError(
            f"the potentials do not prove the mean on {internals(digraph).name_edge(edge)}"
        )


def _checked_components(graph: DiGraph, result: CycleMeans) -> NDArray[np.int64]:
    """The stated components, if they are those that SciPy finds to have a cycle."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    n = graph.num_vertices
    stated = np.asarray(result.component, dtype=np.int64)
    require(stated.shape == (n,), f"there must be one component for each of the {n} vertices")
    matrix = coo_array((np.ones(graph.num_edges), (graph.sources, graph.targets)), shape=(n, n))
    count, true = connected_components(matrix, connection="strong")
    cyclic = np.zeros(count, dtype=bool)
    cyclic[true[graph.sources][true[graph.sources] == true[graph.targets]]] = True
    numbers = np.full(count, -1)
    numbers[true] = stated
    require(
        np.array_equal(numbers[true], stated)
        and (numbers[~cyclic] == -1).all()
        and np.array_equal(np.sort(numbers[cyclic]), np.arange(len(result))),
        "the components are not the graph's strong components",
    )
    return stated

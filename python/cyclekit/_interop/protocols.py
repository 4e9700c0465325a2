"""The types that a solver accepts as a graph.

Each optional library is described by a method or two of its class, so that type checkers know it
although it is never imported.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from numpy.typing import NDArray

from .._graph import DiGraph, Graph


class NetworkXGraph(Protocol):
    """Any of the four graph classes of NetworkX."""

    def adjacency(self) -> Any: ...
    def is_multigraph(self) -> bool: ...


class IgraphGraph(Protocol):
    """An ``igraph.Graph``."""

    def get_edgelist(self) -> Any: ...


class RustworkxGraph(Protocol):
    """A ``PyGraph`` or ``PyDiGraph`` of rustworkx."""

    def weighted_edge_list(self) -> Any: ...


class Molecule(Protocol):
    """An RDKit ``Mol``."""

    def GetNumBonds(self) -> int: ...


class SparseMatrix(Protocol):
    """A sparse array or matrix of SciPy."""

    def tocoo(self) -> Any: ...


class DataFrame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> Any: ...
    @property
    def dtypes(self) -> Any: ...


GraphLike: TypeAlias = (
    DiGraph
    | Graph
    | Iterable[Sequence[Any]]
    | Mapping[Any, Any]
    | NDArray[Any]
    | SparseMatrix
    | DataFrame
    | NetworkXGraph
    | IgraphGraph
    | RustworkxGraph
    | Molecule
)
"""A graph in any form that a solver takes: stored, as edge tuples, or from another library."""

"""The subject of a picture: what a result marks in its graph, and what the picture is called."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import singledispatch
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._graph import BaseGraph, DiGraph, Graph, internals
from .._interop import Attribute, as_digraph
from .._numbers import Weight, enclose
from .._text import show_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Indices = NDArray[np.integer[Any]]

# The longest number that is written out beside an edge or in a legend.
_LONGEST_NUMBER = 8
_MISMATCH = "the result does not belong to this graph"


@dataclass(kw_only=True)
class Subject:
    """A graph and its marked edges.

    For "cycles", cycle k is ``offsets[k]:offsets[k + 1]``. For "arcs", the edges are any set, and a
    picture of a large graph shows the first of them.
    """

    graph: BaseGraph
    title: str
    kind: Literal["cycle", "cycles", "cut", "arcs"]
    edge_ids: Indices
    offsets: Indices = field(default_factory=lambda: np.zeros(1, dtype=int))
    # The cycle that a picture of a large graph starts from.
    first: int = 0
    caption: Callable[[int], str] = str
    shows_weights: bool = True
    shows_times: bool = False
    note: str = ""
    # If these are given, they are the only vertices that are highlighted.
    cut_vertices: Indices | None = None
    # Each vertex's place in an order. If they are given, the picture lays that order out in layers.
    ranks: Indices | None = None


class Chart(NamedTuple):
    """A picture that does not show the graph, such as a histogram."""

    draw: "Callable[[Axes], None]"


def short_number(number: Weight) -> str:
    """Writes a number exactly if that is short, and otherwise to four digits."""
    exact = show_number(number).partition(" (")[0].removesuffix(".0")
    return exact if len(exact) <= _LONGEST_NUMBER else f"{enclose(Fraction(number))[1]:.4g}"


@singledispatch
def subject_of(result: object, graph: Any, weight: Attribute, time: Attribute) -> Subject | Chart:
    """Each kind of result registers here what its picture shows."""
    raise InputError(f"cannot plot a {type(result).__name__}; pass a graph and a solver's result")


@subject_of.register(type(None))
def _no_cycle(result: None, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    stored = graph if isinstance(graph, Graph) else as_digraph(graph, weight)
    return Subject(graph=stored, title="No cycle to show", kind="cycle", edge_ids=np.zeros(0, int))


def check_edges(graph: BaseGraph, result: Any) -> None:
    """Raises `InputError` unless the result's edges are those that its ids have in the graph."""
    if len(result.edge_ids) and result.edge_ids.max() >= graph.num_edges:
        raise InputError(f"{_MISMATCH}, which has no edge {result.edge_ids.max()}")
    ends = tuple if isinstance(graph, DiGraph) else frozenset
    for k, (ours, theirs) in enumerate(
        zip(internals(graph).edges_of(result.edge_ids), result.edges, strict=True)
    ):
        if ends(ours[:2]) != ends(theirs[:2]):
            raise InputError(
                f"{_MISMATCH}, which has the {internals(graph).name_edge(result.edge_ids[k])}"
            )


def has_weight(graph: BaseGraph, result: Any) -> bool:
    """Returns False if the solver had other weights than the graph, which would then mislead."""
    return bool(internals(graph).weight_of(result.edge_ids.astype(np.int32)) == result.weight)


def same_edges(given: BaseGraph, solved: BaseGraph) -> BaseGraph:
    """Returns the graph that the result holds, which has the weights that the solver used."""
    pairs = (given.sources, solved.sources), (given.targets, solved.targets)
    if not all(np.array_equal(*pair) for pair in pairs):
        raise InputError(f"{_MISMATCH}, which has other edges")
    return solved

"""What each kind of result marks in its graph, and what the picture is called."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import singledispatch
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._basis.result import CycleBasis
from .._errors import InputError
from .._feedback.results import FeedbackArcSet, SpectralCut
from .._graph import BaseGraph, DiGraph, Graph, internals
from .._implicit import ImplicitDiGraph
from .._interop import Attribute, as_digraph, as_graph
from .._mean.components import ComponentCycle, CycleMeans
from .._mean.geometric import GeometricMeanCycle
from .._mean.result import OptimalCycle, readable
from .._numbers import Weight, enclose
from .._results import Cycle
from .._text import counted, show_number

Indices = NDArray[np.integer[Any]]

# The longest number that is written out beside an edge or in a legend.
_LONGEST_NUMBER = 8
_MISMATCH = "the result does not belong to this graph"


@dataclass(kw_only=True)
class Subject:
    """A graph and its marked edges. For "cycles", cycle k is ``offsets[k]:offsets[k + 1]``."""

    graph: BaseGraph
    title: str
    kind: Literal["cycle", "cycles", "cut"]
    edge_ids: Indices
    offsets: Indices = field(default_factory=lambda: np.zeros(1, dtype=int))
    # The cycle that a picture of a large graph starts from.
    first: int = 0
    caption: Callable[[int], str] = str
    shows_weights: bool = True
    shows_times: bool = False
    note: str = ""


def short_number(number: Weight) -> str:
    """Exactly if that is short, and else to four digits."""
    exact = show_number(number).partition(" (")[0].removesuffix(".0")
    return exact if len(exact) <= _LONGEST_NUMBER else f"{enclose(Fraction(number))[1]:.4g}"


@singledispatch
def subject_of(result: object, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    raise InputError(f"cannot plot a {type(result).__name__}; pass a graph and a solver's result")


@subject_of.register(type(None))
def _no_cycle(result: None, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    stored = graph if isinstance(graph, Graph) else as_digraph(graph, weight)
    return Subject(graph=stored, title="No cycle to show", kind="cycle", edge_ids=np.zeros(0, int))


@subject_of.register
def _cycle(result: Cycle, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    title = _cycle_title(result)
    if isinstance(graph, ImplicitDiGraph):
        steps = np.arange(len(result))
        ring = DiGraph(steps, np.roll(steps, -1), labels=result.vertices)
        note = "The graph is implicit, so the cycle is drawn alone."
        return Subject(graph=ring, title=title, kind="cycle", edge_ids=steps, note=note)
    has_times = isinstance(result, OptimalCycle) and result.ratio
    try:
        stored: BaseGraph = as_digraph(graph, weight, time if has_times else None)
        _check_edges(stored, result)
    except InputError as error:
        if type(result) is not Cycle:
            raise
        try:  # a cycle of a basis
            stored = as_graph(graph, weight)
            _check_edges(stored, result)
        except InputError as undirected_error:
            raise (undirected_error if "needs a directed" in str(error) else error) from None
    return Subject(
        graph=stored,
        title=title,
        kind="cycle",
        edge_ids=result.edge_ids,
        shows_weights=_has_weight(stored, result),
        shows_times=has_times and internals(stored).times is not None,
    )


def _cycle_title(cycle: Cycle) -> str:
    if isinstance(cycle, ComponentCycle):
        return f"Optimal cycle mean of a component: {_show_optimum(cycle)}"
    if not isinstance(cycle, OptimalCycle | GeometricMeanCycle):
        return f"Cycle of weight {show_number(cycle.weight)}"
    extreme = "Maximum" if cycle.maximize else "Minimum"
    if isinstance(cycle, GeometricMeanCycle):
        return f"{extreme} geometric mean: {cycle.value:.10g}"
    question = f"{extreme} cycle {'ratio' if cycle.ratio else 'mean'}"
    if cycle.optimal:
        return f"{question}: {_show_optimum(cycle)}"
    return f"{question}: between {cycle.lower:.10g} and {cycle.upper:.10g}"


def _show_optimum(cycle: OptimalCycle | ComponentCycle) -> str:
    is_short = readable(cycle.exact, cycle.value) == str(cycle.exact)
    return show_number(cycle.exact) if is_short else f"about {cycle.value:.10g}"


@subject_of.register
def _means(result: CycleMeans, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    stored = _same_edges(as_digraph(graph, weight), result._graph)
    best = (np.argmax if result.maximize else np.argmin)(result.values) if len(result) else 0
    return Subject(
        graph=stored,
        title=f"{'Maximum' if result.maximize else 'Minimum'} cycle means: "
        f"{counted(len(result), 'component')} with a cycle",
        kind="cycles",
        edge_ids=result._edge_ids,
        offsets=result._offsets,
        first=int(best),
        caption=lambda k: f"mean {short_number(result[k].exact)}",
    )


@subject_of.register
def _basis(result: CycleBasis, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    return Subject(
        graph=_same_edges(as_graph(graph, weight), result.graph),
        title=f"Minimum cycle basis: {counted(len(result), 'cycle')}, "
        f"weight {show_number(result.weight)}",
        kind="cycles",
        edge_ids=result.edge_ids,
        offsets=result.offsets,
        caption=lambda k: f"{k}: weight {short_number(result[k].weight)}",
    )


@subject_of.register(FeedbackArcSet)
@subject_of.register(SpectralCut)
def _cut(
    result: FeedbackArcSet | SpectralCut, graph: Any, weight: Attribute, time: Attribute
) -> Subject:
    stored = as_digraph(graph, weight, zero_is_arc=False)
    _check_edges(stored, result)
    arcs = counted(len(result.edge_ids), "arc")
    if isinstance(result, SpectralCut):
        title = f"Least spectral radius: {result.radius:.10g}, by cutting {arcs}"
    elif result.objective == "max_cut":
        title = f"Feedback arc set: {arcs}, at most {show_number(result.max_cut)} into a vertex"
    else:
        title = f"Feedback arc set: {arcs}, weight {show_number(result.weight)}"
    return Subject(
        graph=stored,
        title=title,
        kind="cut",
        edge_ids=result.edge_ids,
        shows_weights=_has_weight(stored, result),
    )


def _check_edges(graph: BaseGraph, result: Any) -> None:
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


def _has_weight(graph: BaseGraph, result: Any) -> bool:
    """False if the solver was given another ``weight=``, so that the graph's would mislead."""
    return bool(internals(graph).weight_of(result.edge_ids.astype(np.int32)) == result.weight)


def _same_edges(given: BaseGraph, solved: BaseGraph) -> BaseGraph:
    """The graph that the result holds, which has the weights that the solver used."""
    pairs = (given.sources, solved.sources), (given.targets, solved.targets)
    if not all(np.array_equal(*pair) for pair in pairs):
        raise InputError(f"{_MISMATCH}, which has other edges")
    return solved

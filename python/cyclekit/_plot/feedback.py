"""The pictures of feedback arc sets and spectral cuts."""

import numpy as np

from .._errors import InputError
from .._feedback.results import FeedbackArcSet, SpectralCut
from .._graph import DiGraph
from .._interop import Attribute, GraphLike, as_digraph
from .._text import counted, show_number
from .subject import Indices, Subject, check_edges, has_weight, subject_of


@subject_of.register(FeedbackArcSet)
@subject_of.register(SpectralCut)
def _cut(
    result: FeedbackArcSet | SpectralCut, graph: GraphLike, weight: Attribute, time: Attribute
) -> Subject:
    stored = as_digraph(graph, weight, zero_is_arc=False)
    check_edges(stored, result)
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
        shows_weights=has_weight(stored, result),
        ranks=None if isinstance(result, SpectralCut) else _ranks_of(stored, result),
    )


def _ranks_of(graph: DiGraph, result: FeedbackArcSet) -> Indices:
    places = {label: rank for rank, label in enumerate(result.order)}
    if len(places) != graph.num_vertices or not places.keys() >= set(graph.labels):
        raise InputError("the result does not belong to this graph, which has other vertices")
    return np.array([places[label] for label in graph.labels], dtype=int)

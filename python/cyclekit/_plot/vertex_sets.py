"""The picture of a feedback vertex set: its vertices, and the cycles that they break."""

from typing import Any

import numpy as np

from .._feedback.vertices.arguments import as_stored
from .._feedback.vertices.cycles import cut_vertices, cycles_of_vertices
from .._feedback.vertices.result import FeedbackVertexSet
from .._interop import Attribute
from .._runtime import start_run
from .._text import counted, printable, show_label, show_number
from .subject import Subject, subject_of

# A picture chooses among the cycles of this many cut vertices, which is more than it can show.
_MOST_CYCLES = 200


@subject_of.register
def _vertex_set(
    result: FeedbackVertexSet, graph: Any, weight: Attribute, time: Attribute
) -> Subject:
    stored = as_stored(graph)
    cut = cut_vertices(stored, result)
    with start_run(1, False, "broken cycles") as run:
        cycles = list(filter(None, cycles_of_vertices(stored, cut, cut[:_MOST_CYCLES], run)))
    vertices = counted(len(cut), "vertex", "vertices")
    note = f"The cycles are those of the first {_MOST_CYCLES}." if len(cut) > _MOST_CYCLES else ""
    return Subject(
        graph=stored,
        title=f"Feedback vertex set: {vertices}, cost {show_number(result.weight)}",
        kind="cycles",
        edge_ids=np.concatenate([np.zeros(0, int), *(cycle.edge_ids for cycle in cycles)]),
        offsets=np.cumsum([0, *map(len, cycles)]),
        caption=lambda k: f"broken by {printable(show_label(cycles[k].vertices[0]))}",
        shows_weights=False,
        note=note,
        cut_vertices=cut,
    )

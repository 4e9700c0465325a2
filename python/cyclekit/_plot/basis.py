"""The picture of a cycle basis."""

from typing import Any

from .._basis.result import CycleBasis
from .._interop import Attribute, as_graph
from .._text import counted, show_number
from .subject import Subject, same_edges, short_number, subject_of


@subject_of.register
def _basis(result: CycleBasis, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    return Subject(
        graph=same_edges(as_graph(graph, weight), result.graph),
        title=f"Minimum cycle basis: {counted(len(result), 'cycle')}, "
        f"weight {show_number(result.weight)}",
        kind="cycles",
        edge_ids=result.edge_ids,
        offsets=result.offsets,
        caption=lambda k: f"{k}: weight {short_number(result[k].weight)}",
    )

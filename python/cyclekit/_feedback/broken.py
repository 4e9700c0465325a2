"""Why each arc or vertex of a cut was cut."""

from functools import singledispatch
from itertools import pairwise

import numpy as np

from .._core import Run
from .._core import feedback as native
from .._errors import InputError
from .._graph import DiGraph, internals
from .._interop import Attribute, GraphLike, as_digraph
from .._results import Cycle, DescribedCycle, Result, directed_cycle
from .._runtime import start_run
from .._vertices import Ids
from .results import FeedbackArcSet, SpectralCut


def broken_cycles(
    graph: GraphLike, cut: Result, *, weight: Attribute = ..., progress: bool | None = False
) -> list[Cycle | None]:
    """For each arc or vertex of a cut, a shortest cycle that only it breaks.

    Such a cycle would come back if that one arc or vertex were put back, so it is the reason for
    cutting it. The shortest is the one with the fewest edges, whatever they weigh.

    Parameters
    ----------
    graph, weight
        As they were passed to the solver.
    cut
        A feedback arc set or vertex set, or the result of `min_spectral_radius`.
    progress
        Whether to show a bar.

    Returns
    -------
    list of Cycle or None
        One item for each of ``cut.edges`` or ``cut.vertices``, in that order. Each cycle starts
        with its arc or vertex. None means that there is no such cycle, which happens only if the
        cut is not `minimal`.

    Raises
    ------
    InputError
        If `cut` is no cut, or is that of another graph.

    Examples
    --------
    >>> steps = [("start", "work"), ("work", "test"), ("test", "work"), ("test", "end")]
    >>> ck.broken_cycles(steps, ck.feedback_arc_set(steps))
    [Cycle(vertices=['test', 'work'], weight=2)]
    """
    with start_run(None, progress, "broken cycles") as run:
        return cycles_broken_by(cut, graph, weight, run)


@singledispatch
def cycles_broken_by(
    cut: object, graph: GraphLike, weight: Attribute, run: Run
) -> list[Cycle | None]:
    """Does the work of `broken_cycles`. Each kind of cut registers its own way."""
    raise InputError(f"expected a feedback arc set or vertex set, not a {type(cut).__name__}")


@cycles_broken_by.register(FeedbackArcSet)
@cycles_broken_by.register(SpectralCut)
def _of_arc_set(
    cut: FeedbackArcSet | SpectralCut, graph: GraphLike, weight: Attribute, run: Run
) -> list[Cycle | None]:
    stored = as_digraph(graph, weight, zero_is_arc=False)
    ids = np.asarray(cut.edge_ids)
    is_in_range = np.all((ids >= 0) & (ids < stored.num_edges))
    if not is_in_range or internals(stored).edges_of(ids) != list(cut.edges):
        raise InputError("the cut is not one of this graph: its edges differ")
    ids = ids.astype(np.int32)
    return cycles_of_arcs(stored, ids, ids, run)


def cycles_of_arcs(graph: DiGraph, cut: Ids, asked: Ids, run: Run) -> list[Cycle | None]:
    """Returns the broken cycles of some of a cut's arcs."""
    found = native.broken_cycles(internals(graph).native, cut, asked, run)
    return [
        directed_cycle(graph, found["edge_ids"][start:end], DescribedCycle) if start < end else None
        for start, end in pairwise(found["offsets"].tolist())
    ]

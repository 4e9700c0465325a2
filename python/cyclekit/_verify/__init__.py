"""Independent checks of results, in exact arithmetic."""

from typing import Any

from .._interop import Attribute
from . import basis, components, feedback, geometric, mean  # noqa: F401 - each registers its checks
from .common import check


def verify(graph: Any, result: Any, *, weight: Attribute = ..., time: Attribute = ...) -> None:
    """Check a result against its graph, in exact arithmetic and with none of the solvers' code.

    For an optimal cycle this proves the value and the bounds. For a cycle basis it checks that the
    cycles are real, independent, of the right number and of the stated weights; it does not prove
    that the basis is minimum.

    Parameters
    ----------
    graph, weight, time
        As they were passed to the solver.

    Raises
    ------
    VerificationError
        With the first reason found why the result does not hold.

    Examples
    --------
    >>> edges = [("a", "b", 3), ("b", "a", 1)]
    >>> ck.verify(edges, ck.min_mean_cycle(edges))
    """
    check(result, graph, weight, time)

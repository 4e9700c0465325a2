"""Independent checks of results. docs/proofs.md says what each one proves."""

from collections.abc import Hashable

from .._errors import CyclekitError, InputError, NoCycleError, VerificationError
from .._graph import internals
from .._interop import Attribute, GraphLike, as_digraph
from .._numbers import keeps_subnormals
from .._results import Cycle
from . import (  # noqa: F401 - each registers its checks
    basis,
    components,
    cycles,
    feedback,
    geometric,
    matrices,
    mean,
    no_cycle,
    rings,
    vertex_sets,
)
from .common import check, require


def verify(
    graph: GraphLike,
    result: object,
    *,
    weight: Attribute = ...,
    time: Attribute = ...,
    source: Hashable | None = None,
    strict: bool = False,
) -> None:
    """Prove a result against its graph, without trusting the solver that found it.

    It proves that an optimal cycle is optimal, that a basis is minimum, and the certified part of a
    feedback set's lower bound. The manual's page on proofs lists every claim that is checked.

    Parameters
    ----------
    graph, weight, time
        As they were passed to the solver.
    result
        What the solver returned, or one of these claims:

        - A list of cycles is a minimum basis. Each cycle lists its vertices, as NetworkX does, or
          for an igraph graph its edge ids, as igraph does.
        - None: a directed graph has no negative cycle, or an undirected graph has no cycle.
        - `NoCycleError`, or an instance of it: the graph has no cycle.
    source
        As it was passed to `negative_cycle`.
    strict
        Also raise if some claim of the result has no certificate, and so cannot be checked.

    Returns
    -------
    None
        If the result holds.

    Raises
    ------
    VerificationError
        With the first reason found why the result does not hold. If a basis is not minimum, its
        `cycle` is one that would make the basis lighter.
    InputError
        If the graph is not valid, or the result is of a kind that has no check.

    Examples
    --------
    >>> edges = [("a", "b", 3), ("b", "a", 1)]
    >>> ck.verify(edges, ck.min_mean_cycle(edges))
    >>> ck.verify(edges, None)  # there is no negative cycle
    >>> square = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]
    >>> try:
    ...     ck.verify(square, [[0, 1, 2], [0, 1, 2, 3]])
    ... except ck.VerificationError as error:
    ...     print(sorted(error.cycle.vertices))
    [0, 2, 3]
    """
    unchecked = check_claims(graph, result, weight, time, source)
    if strict:
        require_all_checked(unchecked)


@keeps_subnormals
def check_claims(
    graph: GraphLike,
    result: object,
    weight: Attribute = ...,
    time: Attribute = ...,
    source: Hashable | None = None,
) -> list[str]:
    """Checks the claims of a result that have a certificate, and returns those that have none."""
    claim = NoCycleError() if result is NoCycleError else result
    # A subclass may make claims that its parent's check knows nothing of, so the type must match.
    check_kind = check.registry.get(type(claim), check.registry[object])
    try:
        if source is None:
            return check_kind(claim, graph, weight, time) or []
        _check_from_source(graph, claim, weight, source)
    except CyclekitError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed: {error}") from error
    return []


def _check_from_source(
    graph: GraphLike, result: object, weight: Attribute, source: Hashable
) -> None:
    if result is not None and type(result) is not Cycle:
        raise InputError("source= is only for the result of negative_cycle")
    stored = as_digraph(graph, weight)
    internals(stored).vertex_of(
        source
    )  # An unknown source is the caller's fault, not the result's.
    no_cycle.check_negative_cycle(stored, result, source)


def require_all_checked(unchecked: list[str]) -> None:
    """Raises `VerificationError` if any claim was left unchecked."""
    require(not unchecked, f"there is no certificate for {', nor for '.join(unchecked)}")

"""Independent checks of results, in exact arithmetic."""

from typing import Any

from .._errors import CyclekitError, VerificationError
from .._interop import Attribute
from . import basis, components, feedback, geometric, mean  # noqa: F401 - each registers its checks
from .common import check, require


def verify(
    graph: Any,
    result: object,
    *,
    weight: Attribute = ...,
    time: Attribute = ...,
    strict: bool = False,
) -> None:
    """Check a result against its graph, in exact arithmetic and with none of the solvers' code.

    For an optimal cycle this proves the value and the bounds. For a cycle basis it checks that the
    cycles are real, independent, of the right number and of the stated weights; it does not prove
    that the basis is minimum. For a feedback arc set it checks the order, the weights, the
    constraints and minimality, and proves a min-max value; a lower bound on the total weight has no
    certificate. For a spectral cut it checks the radius of what is left, not that it is least.

    Parameters
    ----------
    graph, weight, time
        As they were passed to the solver.
    result
        What the solver returned.
    strict
        Also raise if some claim of the result has no certificate, and so cannot be checked.

    Raises
    ------
    VerificationError
        With the first reason found why the result does not hold.

    Examples
    --------
    >>> edges = [("a", "b", 3), ("b", "a", 1)]
    >>> ck.verify(edges, ck.min_mean_cycle(edges))
    """
    unchecked = check_claims(graph, result, weight, time)
    if strict:
        require_all_checked(unchecked)


def check_claims(
    graph: Any, result: object, weight: Attribute = ..., time: Attribute = ...
) -> list[str]:
    """Checks the claims of a result that have a certificate, and returns those that have none."""
    # A subclass may make claims that its parent's check knows nothing of, so the type must match.
    check_kind = check.registry.get(type(result), check.registry[object])
    try:
        return check_kind(result, graph, weight, time) or []
    except CyclekitError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise VerificationError(f"the result is malformed: {error}") from error


def require_all_checked(unchecked: list[str]) -> None:
    """Raises `VerificationError` if any claim was left unchecked."""
    require(not unchecked, f"there is no certificate for {', nor for '.join(unchecked)}")

"""The names of the optimal cycle methods, and which of them can do what."""

from typing import Literal, TypeAlias, get_args

from .._runtime import check_method

# These search a stored graph for a mean or a ratio, and always prove the optimum.
ExactMethod: TypeAlias = Literal["auto", "sweeps", "parametric", "howard"]
# These find means only. They read the arcs in passes, also where the graph is stored.
StreamMethod: TypeAlias = Literal["karp", "two_pass", "balancing"]
MeanMethod: TypeAlias = Literal[ExactMethod, StreamMethod]

# This is what "auto" runs on a stored graph.
DEFAULT_METHOD = "sweeps"
EXACT_METHODS: tuple[str, ...] = get_args(ExactMethod)
STREAM_METHODS: tuple[str, ...] = get_args(StreamMethod)
MEAN_METHODS: tuple[str, ...] = get_args(MeanMethod)
# These can solve an `ImplicitDiGraph`, or a matrix without copying it.
IMPLICIT_METHODS = ("auto", "howard", *STREAM_METHODS)


def exact_method(method: str) -> str:
    """Returns the method that runs for one of `EXACT_METHODS`, or raises `InputError`."""
    check_method(method, EXACT_METHODS)
    return DEFAULT_METHOD if method == "auto" else method

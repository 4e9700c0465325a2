from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import Digraph, Run

_T = TypeVar("_T")
_Floats: TypeAlias = NDArray[np.float64]
# The distances' words, the words in one distance, the denominator and the exponent of two.
_ExactProof: TypeAlias = tuple[NDArray[np.uint64], int, int, int]
# The lower bound, the distances, their offsets and the exponent of two.
_FloatProof: TypeAlias = tuple[float, _Floats, _Floats, int]
# The method; the targets, ids and weights of the cycle's arcs; and one of the two proofs.
_Outcome: TypeAlias = tuple[
    str, NDArray[np.int32], NDArray[np.int64], NDArray[Any], _ExactProof | None, _FloatProof | None
]

class Request:
    def __init__(
        self, method: str, maximize: bool, epsilon: float, seed: int, howard_work: float, /
    ) -> None: ...

def balance_matrix(
    logs: _Floats, tolerance: float, seed: int, run: Run, /
) -> tuple[_Floats, float, int]: ...
def balance_stored(
    logs: Digraph, tolerance: float, seed: int, run: Run, /
) -> tuple[_Floats, float, int]: ...
def call_rounding_to_nearest(function: Callable[[], _T], /) -> _T: ...
def solve_callback(
    num_vertices: int,
    read: Callable[[int, int], tuple[NDArray[Any], ...]],
    is_float: bool,
    request: Request,
    run: Run,
    /,
) -> _Outcome: ...
def solve_matrix(matrix: NDArray[Any], request: Request, run: Run, /) -> _Outcome: ...
def solve_stored(graph: Digraph, request: Request, run: Run, /) -> _Outcome: ...

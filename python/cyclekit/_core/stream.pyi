from collections.abc import Callable
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import Digraph, Run

HOWARD_WORK: float

class _ExactProof(TypedDict):
    # Each distance is `width` words, in units of 2**exponent / denominator.
    words: NDArray[np.uint64]
    width: int
    denominator: int
    exponent: int

class _FloatProof(TypedDict):
    # All count in units of 2**exponent. The offsets, if there are any, add to the distances.
    lower: float
    distances: NDArray[np.float64]
    offsets: NDArray[np.float64]
    exponent: int

class _Answer(TypedDict):
    method: str
    # These describe the arcs of the cycle, and are empty if the graph has none.
    targets: NDArray[np.int32]
    edge_ids: NDArray[np.int64]
    weights: NDArray[Any]
    # Exactly one of these is not None.
    exact_proof: _ExactProof | None
    float_proof: _FloatProof | None

class _Balanced(TypedDict):
    log_scaling: NDArray[np.float64]
    imbalance: float
    sweeps: int

class Request:
    def __init__(
        self, method: str, maximize: bool, epsilon: float, seed: int, howard_work: float, /
    ) -> None: ...

def balance_matrix(
    logs: NDArray[np.float64], tolerance: float, seed: int, run: Run, /
) -> _Balanced: ...
def balance_stored(logs: Digraph, tolerance: float, seed: int, run: Run, /) -> _Balanced: ...
def solve_callback(
    num_vertices: int,
    read: Callable[[int, int], tuple[NDArray[Any], ...]],
    is_float: bool,
    request: Request,
    run: Run,
    /,
) -> _Answer: ...
def solve_matrix(matrix: NDArray[Any], request: Request, run: Run, /) -> _Answer: ...
def solve_stored(graph: Digraph, request: Request, run: Run, /) -> _Answer: ...

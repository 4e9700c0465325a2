from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray
from typing_extensions import NotRequired

from . import Digraph, Run

_Ids: TypeAlias = NDArray[np.int32]
# int64, or opaque elements that hold wider integers, least significant byte first
_Integers: TypeAlias = NDArray[Any]

LOG_BITS: int

class ZeroTimeCycle(ValueError):
    args: tuple[_Ids]  # the edge ids of a cycle whose times are all 0

class _OptimalCycle(TypedDict):
    edge_ids: _Ids
    # The cycle's totals are weight * 2**weight_exponent and time * 2**time_exponent.
    weight: int
    weight_exponent: int
    time: int
    time_exponent: int
    float_weight: NotRequired[float]  # the rounded total, if the weights are floats
    # The quotient of the totals, rounded three ways.
    lower: float
    nearest: float
    upper: float
    potentials: _Integers

class _CycleMeans(TypedDict):
    component: _Ids
    offsets: _Ids
    edge_ids: _Ids
    weights: _Integers
    weight_exponent: int
    potentials: _Integers

class _Eigenvector(TypedDict):
    weight: int
    weight_exponent: int
    length: int
    reached: NDArray[np.uint8]
    entries: _Integers

def optimal_cycle(
    graph: Digraph, maximize: bool, ratio: bool, method: str, run: Run, /
) -> _OptimalCycle | None: ...
def cycle_means(graph: Digraph, maximize: bool, method: str, run: Run, /) -> _CycleMeans: ...
def negative_cycle(graph: Digraph, source: int, run: Run, /) -> _Ids: ...
def eigenvector(graph: Digraph, run: Run, /) -> _Eigenvector | None: ...
def greatest_reachable(graph: Digraph, ranks: _Ids, run: Run, /) -> _Ids: ...
def log_weights(graph: Digraph, run: Run, /) -> NDArray[np.int64]: ...
def fixed_logs(
    mantissas: NDArray[np.uint64], exponents: NDArray[np.int32], bits: int, /
) -> NDArray[np.int64]: ...

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import Digraph, Run

_Ids: TypeAlias = NDArray[np.int32]
# int64, or opaque elements that hold wider integers, least significant byte first
_Integers: TypeAlias = NDArray[Any]

LOG_BITS: int

# edge ids, weight, time, the exponents of those two, potentials, their quotient's enclosure and a
# float weight; or only the edge ids of a cycle of time 0
def optimal_cycle(
    graph: Digraph, maximize: bool, ratio: bool, method: str, run: Run, /
) -> (
    tuple[_Ids, int, int, int, int, _Integers, tuple[float, float, float], float | None]
    | _Ids
    | None
): ...

# component, offsets, edge ids, weights, their exponent, and potentials
def cycle_means(
    graph: Digraph, maximize: bool, method: str, run: Run, /
) -> tuple[_Ids, _Ids, _Ids, _Integers, int, _Integers]: ...
def negative_cycle(graph: Digraph, source: int, run: Run, /) -> _Ids: ...

# the cycle's weight and length, the weights' exponent, the vertices reached, and their entries
def eigenvector(
    graph: Digraph, run: Run, /
) -> tuple[int, int, int, NDArray[np.uint8], _Integers] | None: ...
def greatest_reachable(graph: Digraph, ranks: _Ids, run: Run, /) -> _Ids: ...
def log_weights(graph: Digraph, run: Run, /) -> NDArray[np.int64]: ...

from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from . import Run

class _Arcs(TypedDict):
    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    weights: NDArray[np.int64] | NDArray[np.float64]
    num_vertices: int

def random_digraph(n: int, seed: int, scaled: bool, run: Run, /) -> _Arcs: ...
def directed_torus(k: int, seed: int, scaled: bool, run: Run, /) -> _Arcs: ...
def planted_sparse(n: int, seed: int, scaled: bool, run: Run, /) -> _Arcs: ...
def planted_dense(n: int, seed: int, scaled: bool, run: Run, /) -> _Arcs: ...
def quadratic_map(n: int, a: float, delta: float, run: Run, /) -> _Arcs: ...

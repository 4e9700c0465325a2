import numpy as np
from numpy.typing import NDArray

from . import Graph, Run

def solve(
    graph: Graph, method: str, run: Run, /
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.int8]]: ...
def count_candidates(graph: Graph, method: str, run: Run, /) -> int: ...

from typing import TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from . import Graph, Run

@type_check_only
class Basis(TypedDict):
    offsets: NDArray[np.int64]
    edge_ids: NDArray[np.int32]
    signs: NDArray[np.int8]
    automatic_choice: str

def solve(graph: Graph, method: str, run: Run, /) -> Basis: ...
def count_candidates(graph: Graph, method: str, run: Run, /) -> int: ...

from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from . import Graph, Run

class _Question(TypedDict):
    directed: bool
    k: int | None
    max_length: int | None
    through: int | None
    max_listed: int | None  # the most edges in all cycles together; None for the usual limit

class _Cycles(TypedDict):
    offsets: NDArray[np.int64]
    edge_ids: NDArray[np.int32]
    signs: NDArray[np.int8]

class _CheapCycles(TypedDict):
    offsets: NDArray[np.int64]
    edge_ids: NDArray[np.int32]
    is_complete: bool

def best_cycles(
    graph: Graph,
    question: _Question,
    maximize: bool,
    potential_words: NDArray[np.uint64],
    scale: int,
    run: Run,
    /,
) -> _Cycles: ...
def least_products(
    graph: Graph,
    question: _Question,
    numerators: list[int],
    denominators: list[int],
    last_cycle: NDArray[np.int32],
    run: Run,
    /,
) -> _Cycles: ...
def cheap_cycles(
    tolls: Graph,
    question: _Question,
    costs: NDArray[np.int64],
    max_cost: int,
    max_toll: int,
    max_steps: int,
    measures_half_way: bool,
    run: Run,
    /,
) -> _CheapCycles: ...

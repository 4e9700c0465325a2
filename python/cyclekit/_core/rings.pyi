from collections.abc import Callable
from typing import TypeAlias, TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from . import Graph, Run

@type_check_only
class Walks(TypedDict):
    offsets: NDArray[np.int64]
    edge_ids: NDArray[np.int32]
    signs: NDArray[np.int8]

@type_check_only
class Families(Walks):
    """The walks are the first cycle of each family. See `RelevantCycles` in relevant/result.hpp."""

    union_offsets: NDArray[np.int64]
    union_edge_ids: NDArray[np.int32]
    level_offsets: NDArray[np.int64]
    roles: NDArray[np.int8]
    counts: NDArray[np.int64]

@type_check_only
class Batch(TypedDict):
    walks: Walks
    prototype: int
    rank: int
    finished: bool

# Its arguments are the first family, the end, the prototype, the rank, and the most cycles.
ListCycles: TypeAlias = Callable[[int, int, int, int, int], Batch]

@type_check_only
class _Listed(TypedDict, total=False):
    list_cycles: ListCycles

@type_check_only
class Rings(_Listed):
    families: Families
    count: int
    large_counts: dict[int, int]

def solve(graph: Graph, run: Run, /) -> Rings: ...

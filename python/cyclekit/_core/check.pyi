from typing import TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray
from typing_extensions import NotRequired

from . import Digraph, Graph, Run

# One entry for each integer, or one row of words in two's complement, least significant first.
_Integers: TypeAlias = NDArray[np.int64]

class _Improvement(TypedDict):
    edge_ids: NDArray[np.int32]
    signs: NDArray[np.int8]
    replaces: int

class _BasisVerdict(TypedDict):
    dimension: int
    order: NDArray[np.int32]
    dependent: NotRequired[int]
    improvement: NotRequired[_Improvement]

# It has exactly one of the two entries.
class _ReducedCosts(TypedDict, total=False):
    first_negative: int
    costs: NDArray[np.float64]

class _Exponents(TypedDict):
    weight: int
    time: int

def basis(
    graph: Graph, offsets: NDArray[np.int64], edge_ids: NDArray[np.int32], run: Run, /
) -> _BasisVerdict: ...
def last_terms(
    graph: Graph,
    basis_offsets: NDArray[np.int64],
    basis_edge_ids: NDArray[np.int32],
    offsets: NDArray[np.int64],
    edge_ids: NDArray[np.int32],
    run: Run,
    /,
) -> NDArray[np.int64]: ...
def reduced_costs(
    graph: Digraph,
    ratio: bool,
    potentials: _Integers,
    potential_factor: _Integers,
    weight_factors: _Integers,
    time_factors: _Integers,
    component: NDArray[np.int32],
    keep_costs: bool,
    divisor: float,
    exponent: int,
    run: Run,
    /,
) -> _ReducedCosts: ...
def binary_exponents(graph: Digraph, /) -> _Exponents: ...

from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import Digraph, Graph, Run, _Total
from .feedback import _Highs

_Ids = NDArray[np.int32]

class LeastCost(TypedDict):
    cut: _Ids
    minimal: bool
    cost: int
    lower: int
    certified_lower: int
    exponent: int
    certificate: dict[str, NDArray[Any]]

class Cycles(TypedDict):
    offsets: NDArray[np.int64]
    edge_ids: _Ids
    vertices: _Ids

def broken_cycles(graph: Graph, directed: bool, cut: _Ids, asked: _Ids, run: Run, /) -> Cycles: ...
def check_bound(
    graph: Graph,
    directed: bool,
    costs: NDArray[Any],
    protected: _Ids,
    certificate: Mapping[str, NDArray[Any]],
    run: Run,
    /,
) -> _Total: ...
def kept_order(graph: Digraph, cut: _Ids, run: Run, /) -> _Ids: ...
def least_cost(
    graph: Graph,
    directed: bool,
    costs: NDArray[Any],
    protected: _Ids,
    greedy: bool,
    exact: bool,
    seed: int,
    seconds: float,
    overtime: float,
    highs: _Highs,
    run: Run,
    /,
) -> LeastCost: ...
def protected_cycle(graph: Graph, directed: bool, protected: _Ids, run: Run, /) -> Cycles: ...

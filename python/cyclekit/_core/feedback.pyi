from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import Digraph, Run

_Ids = NDArray[np.int32]
_Offsets = NDArray[np.int64]
_Reals = NDArray[np.float64]
_Words = NDArray[np.uint64]

class Scale(TypedDict):
    exponent: int
    total_bits: int
    first_negative: int

class MinMax(TypedDict):
    ranks: _Ids | None
    peak: int
    witness: _Ids

class Cut(TypedDict):
    edge_ids: _Ids
    weight: int
    max_cut: int

class LeastRadius(Cut):
    radius: float
    potentials: _Reals

class Certificate:
    @property
    def lists(self) -> dict[str, NDArray[Any]]: ...

class LeastWeight(TypedDict):
    ranks: _Ids
    minimal: bool
    lower: int
    certified_lower: int
    certificate: Certificate | None

class Cycles(TypedDict):
    offsets: _Offsets
    edge_ids: _Ids

class Program(TypedDict):
    integral: bool
    costs: _Reals
    upper: _Reals
    start: _Reals
    offsets: _Offsets
    columns: _Ids
    values: _Reals
    row_lower: _Reals
    row_upper: _Reals

class Answer(TypedDict):
    bound: float
    solutions: list[_Reals]
    duals: _Reals

_Highs = Callable[[Program, float], Iterator[Answer | None]] | None

class Constraints:
    def __init__(self, protected: _Ids, budgets: _Words, width: int, /) -> None: ...

def broken_cycles(graph: Digraph, cut: _Ids, asked: _Ids, run: Run, /) -> Cycles: ...
def check_bound(
    graph: Digraph,
    protected: _Ids,
    amounts: _Words,
    amount_of: _Ids,
    certificate: Mapping[str, NDArray[Any]],
    run: Run,
    /,
) -> int: ...
def cut_of(graph: Digraph, ranks: _Ids, run: Run, /) -> Cut: ...
def follow_preference(
    graph: Digraph, constraints: Constraints, ranks: _Ids, prefer: _Ids, run: Run, /
) -> _Ids: ...
def greedy(
    graph: Digraph,
    constraints: Constraints,
    prefer: _Ids,
    seconds: float,
    overtime: float,
    run: Run,
    /,
) -> LeastWeight | None: ...
def least_weight(
    graph: Digraph,
    constraints: Constraints,
    prefer: _Ids,
    exact: bool,
    seed: int,
    seconds: float,
    overtime: float,
    highs: _Highs,
    run: Run,
    /,
) -> LeastWeight | None: ...
def make_minimal(graph: Digraph, ranks: _Ids, run: Run, /) -> _Ids: ...
def min_spectral_radius(graph: Digraph, constraints: Constraints, run: Run, /) -> LeastRadius: ...
def pair_without_path(
    graph: Digraph, tails: _Ids, heads: _Ids, sources: _Ids, targets: _Ids, run: Run, /
) -> int | None: ...
def peel(graph: Digraph, constraints: Constraints, run: Run, /) -> MinMax: ...
def plain_search(
    graph: Digraph,
    constraints: Constraints,
    minimal: bool,
    seconds: float,
    highs: _Highs,
    run: Run,
    /,
) -> LeastWeight | None: ...
def scale(graph: Digraph, /) -> Scale: ...
def spectral_min_max(
    graph: Digraph, constraints: Constraints, seconds: float, run: Run, /
) -> MinMax | None: ...

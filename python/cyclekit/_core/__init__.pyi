from collections.abc import Callable
from typing import Any, TypedDict, TypeVar

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T")

compiler: str
version: str

class Run:
    def __init__(self, threads: int, report: Callable[[int, int], None] | None, /) -> None: ...
    @property
    def threads(self) -> int: ...
    @property
    def report(self) -> Callable[[int, int], None] | None: ...

class _Total(TypedDict):
    integer: int
    exponent: int

class _Walks(TypedDict):
    vertices: list[list[int]]
    integers: list[int]
    exponent: int

class _Enclosure(TypedDict):
    lower: float
    nearest: float
    upper: float

class _EdgeTuples(TypedDict):
    graph: Any  # a Digraph if one was asked for, and else a Graph
    labels: Any  # a range, a tuple of strings or an int64 array
    has_times: bool

class Graph:
    def __init__(
        self,
        num_vertices: int,
        sources: NDArray[np.int32 | np.int64],
        targets: NDArray[np.int32 | np.int64],
        weights: NDArray[Any] | None,
        /,
    ) -> None: ...
    def num_vertices(self) -> int: ...
    def sources(self) -> NDArray[np.int32]: ...
    def targets(self) -> NDArray[np.int32]: ...
    def weights(self) -> NDArray[Any]: ...
    def first_negative_weight(self) -> int | None: ...
    def walks(
        self, offsets: NDArray[np.int64], edge_ids: NDArray[np.int32], signs: NDArray[np.int8], /
    ) -> _Walks: ...
    def total_weight(self, edge_ids: NDArray[np.int32], /) -> _Total: ...

class Digraph(Graph):
    def __init__(
        self,
        num_vertices: int,
        sources: NDArray[np.int32 | np.int64],
        targets: NDArray[np.int32 | np.int64],
        weights: NDArray[Any] | None,
        times: NDArray[Any] | None,
        run: Run,
        /,
    ) -> None: ...
    def times(self) -> NDArray[Any]: ...

def available_threads() -> int: ...
def call_in_default_float_mode(function: Callable[[], _T], /) -> _T: ...
def check_graph_size(num_vertices: int, num_edges: int, /) -> None: ...
def enclose_digits(digits: int, exponent: int, negative: bool, /) -> _Enclosure: ...
def prepare_for_exceptions() -> None: ...
def read_edge_tuples(rows: object, directed: bool, /) -> _EdgeTuples | None: ...
def simd_name() -> str: ...
def strong_components(graph: Digraph, run: Run, /) -> NDArray[np.int32]: ...
def twin_edges(graph: Graph, by_weight: bool, /) -> NDArray[np.int32]: ...

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import Run

MAX_LINE_BYTES: int

_Ids: TypeAlias = NDArray[np.int32]
# Values, divisor, decimals, the line that made them floats or 0, whether they had decimal commas.
_Column: TypeAlias = tuple[NDArray[Any], int, int, int, bool]

def sample_rows(
    text: bytes, delimiter: str, comments: str, first_line: int, most: int, /
) -> list[tuple[int, list[bytes]]]: ...
def parse_table(
    blocks: Iterable[bytes],
    run: Run,
    delimiter: str = " ",
    comments: str = "",
    decimal: str = "",
    first_line: int = 1,
    skip_through: int = 0,
    least_cells: int = 0,
    most_cells: int = 0,
    source: int = 0,
    target: int = 1,
    weight: int | None = None,
    time: int | None = None,
    expected_bytes: int = 0,
) -> tuple[
    _Ids,
    _Ids,
    _Column | None,
    _Column | None,
    NDArray[np.int64],
    list[bytes],
    NDArray[np.uint64],
    int,
]: ...
def parse_dimacs(
    blocks: Iterable[bytes],
    run: Run,
    weights: bool,
    times: bool,
    directed: bool,
    decimal: str,
    first_line: int,
) -> tuple[_Ids, _Ids, _Column | None, _Column | None, int]: ...
def parse_numbers(blocks: Iterable[bytes], run: Run, role: str, first_line: int, /) -> _Column: ...

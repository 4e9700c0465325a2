from collections.abc import Iterable
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import Run

MAX_LINE_BYTES: int
MAX_COLUMNS: int
MAX_NESTING: int

_Ids: TypeAlias = NDArray[np.int32]
_Lines: TypeAlias = NDArray[np.uint64]

# Number k is values[k] / (divisor * 10**decimals). The values are floats if they had to be rounded.
class ParsedNumbers(TypedDict):
    values: NDArray[Any]
    divisor: int
    decimals: int
    has_commas: bool

class _Ends(TypedDict):
    sources: _Ids
    targets: _Ids

# The headers in cpp/include/cyclekit/io explain the entries of these results.
class ParsedTable(_Ends):
    weights: ParsedNumbers | None
    times: ParsedNumbers | None
    integers: NDArray[np.int64]
    names: list[bytes]
    lines: _Lines
    last_comment: int
    row_like_comments: dict[int, bytes]

class ParsedSquare(_Ends):
    weights: ParsedNumbers
    names: list[bytes]
    lines: _Lines

class ParsedDimacs(_Ends):
    weights: ParsedNumbers | None
    times: ParsedNumbers | None
    num_vertices: int
    has_undirected_edges: bool

class ParsedMetis(_Ends):
    weights: ParsedNumbers | None
    num_vertices: int
    num_edges: int
    num_lists: int

class DotAttribute(TypedDict):
    name: bytes
    owners: _Ids
    values: _Ids

class ParsedDot(_Ends):
    directed: bool
    ids: list[bytes]
    vertex_lines: _Lines
    edge_lines: _Lines
    vertex_attributes: list[DotAttribute]
    edge_attributes: list[DotAttribute]
    values: list[bytes]
    first_split_numeral: int

def sample_rows(
    text: bytes, delimiter: str, comments: str, first_line: int, most: int, /
) -> dict[int, list[bytes]]: ...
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
) -> ParsedTable: ...
def parse_square(
    blocks: Iterable[bytes],
    run: Run,
    delimiter: str,
    comments: str,
    decimal: str,
    first_line: int,
    skip_through: int,
    size: int,
    has_names: bool,
    gaps: Iterable[str],
) -> ParsedSquare: ...
def parse_dimacs(
    blocks: Iterable[bytes],
    run: Run,
    weights: bool,
    times: bool,
    directed: bool,
    decimal: str,
    first_line: int,
) -> ParsedDimacs: ...
def parse_metis(blocks: Iterable[bytes], run: Run, /) -> ParsedMetis: ...
def parse_dot(document: bytes, run: Run, first_line: int, /) -> ParsedDot: ...
def parse_number_lines(blocks: Iterable[bytes], run: Run, first_line: int, /) -> ParsedNumbers: ...
def parse_cells(cells: Iterable[str], run: Run, role: str, decimal: str, /) -> ParsedNumbers: ...

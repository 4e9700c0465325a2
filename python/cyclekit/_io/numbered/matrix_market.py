"""Reads Matrix Market files, in which entry (i, j) is the edge from i to j.

SciPy reads the header. The entries go through the core, because `scipy.io.mmread` rounds decimals,
reads "1,5" as 1, and crashes the interpreter on some damaged files.
"""

import io
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._columns import ROLES
from ..._core import io as core
from ..._errors import InputError
from ..._graph_copies import replaced
from ..._numbers import INT64_RANGE, Numbers, first_true
from ..._text import counted
from ..errors import LineError
from ..reading import AnyGraph, Options, Report, build_graph
from ..streams.text import Text
from ..two_way import settle_matrix

_INFINITY = re.compile(rb"[+-]?inf(?:inity)?\b", re.IGNORECASE)

# These are the row, the column and the value of each entry. A pattern has no values.
Entries = tuple[NDArray[Any], NDArray[Any], Numbers | None]


class _Header(NamedTuple):
    n: int
    entries: int
    is_dense: bool
    has_values: bool
    symmetry: str
    size_line: int


def read_matrix_market(text: Text, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    options.refuse_columns("Matrix Market", *ROLES)
    header = _read_header(text)
    report.format = f"Matrix Market, {header.symmetry}"
    read_entries = _dense_entries if header.is_dense else _sparse_entries
    rows, columns, weights = read_entries(text, header, options, report, run)
    drops_zeros = options.zeros == "drop" or (
        options.zeros is None and header.is_dense and not options.directed
    )
    if weights and drops_zeros:
        kept = np.flatnonzero(weights.signs())
        rows, columns, weights = rows[kept], columns[kept], weights.take(kept)
    if header.symmetry != "general" and options.directed:
        rows, columns, weights = _with_mirror_images(rows, columns, weights, header.symmetry)
    graph = build_graph(options, rows, columns, weights, None, range(1, header.n + 1))
    if header.symmetry == "general":
        graph = settle_matrix(graph, options, report)
    if options.weight is None:
        return replaced(graph, weights=None)
    if weights:
        report.columns["weight"] = "the entries"
    return graph


def _read_header(text: Text) -> _Header:
    from scipy.io import mminfo

    banner = text.head.lstrip()[:200].lstrip(b"%").splitlines()[:1]
    for _ in text.take_comments("%"):
        pass
    line = text.first_line
    size = b"".join(text.head[:200].splitlines()[:1]).split()
    if not 2 <= len(size) <= 3 or not all(re.fullmatch(rb"\d{1,18}", count) for count in size):
        raise LineError(line, "expected the numbers of rows, columns and entries")
    tidy = b"%%" + b" ".join(re.findall(rb"[\w-]+", b"".join(banner)))
    try:
        n, width, count, layout, field, symmetry = mminfo(
            io.BytesIO(tidy + b"\n" + b" ".join(size) + b"\n")
        )
    except (ValueError, OverflowError) as error:
        raise LineError(1, f"not a Matrix Market header: {error}") from None
    if field == "complex":
        raise LineError(1, "complex entries cannot be weights")
    if n != width:
        raise LineError(line, f"the matrix must be square, not {n} by {width}")
    if layout == "array":
        count = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}.get(
            symmetry, n * (n + 1) // 2
        )
    try:
        _core.check_graph_size(n, min(count, 2**63))
    except InputError as error:
        raise LineError(line, str(error)) from None
    return _Header(n, count, layout == "array", field != "pattern", symmetry, line)


def _check_count(found: int, header: _Header) -> None:
    if found != header.entries:
        hint = "; is the file cut off?" if found < header.entries else ""
        cause = f"promises {header.entries} entries, but there are {found}{hint}"
        raise LineError(header.size_line, cause, joint=" ")


def _sparse_entries(
    text: Text, header: _Header, options: Options, report: Report, run: _core.Run
) -> Entries:
    width = 3 if header.has_values else 2
    parsed = core.parse_table(
        text.blocks(),
        run,
        comments="%",
        decimal=options.decimal or "",
        first_line=text.first_line,
        skip_through=header.size_line,
        least_cells=width,
        most_cells=width,
        weight=2 if header.has_values else None,
    )
    rows, columns, names = parsed["sources"], parsed["targets"], parsed["names"]
    _check_count(len(rows), header)
    for name, line in zip(names, parsed["lines"], strict=True):
        if not re.fullmatch(rb"\+?\d{1,18}", name):
            shown = name[:40].decode(errors="replace")
            raise LineError(line, f"the index {shown!r} is not from 1 to {header.n}")
    indices = np.array(list(map(int, names))) if names else parsed["integers"]
    if (vertex := first_true((indices < 1) | (indices > header.n))) is not None:
        entry = np.argmax((rows == vertex) | (columns == vertex)) + 1
        raise InputError(f"entry {entry}: the index {indices[vertex]} is not from 1 to {header.n}")
    vertices = (indices - 1).astype(np.int32)
    entries = vertices[rows], vertices[columns], report.numbers("weight", parsed["weights"])
    return entries if options.reader_version == 1 else _sum_repeats(*entries, report)


def _sum_repeats(
    rows: NDArray[Any], columns: NDArray[Any], weights: Numbers | None, report: Report
) -> Entries:
    """Makes one entry of those that share their place, at the position of the first."""
    places = (rows.astype(np.int64) << 32) | columns
    if np.all(np.diff(np.sort(places)) != 0):
        return rows, columns, weights
    _, firsts, groups = np.unique(places, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    report.guesses.append(
        f"{counted(len(rows) - len(firsts), 'repeated entry', 'repeated entries')} "
        f"{'added up, as SciPy does' if weights else 'dropped'}; parallel arcs need an edge list"
    )
    if weights:
        # Python's integers cannot overflow, so a sum that is too large is seen.
        sums = np.zeros(len(firsts), dtype=float if weights.is_float else object)
        with np.errstate(over="ignore"):
            np.add.at(sums, groups, weights.values.astype(sums.dtype))
        try:
            weights = Numbers(sums[order].astype(weights.values.dtype), weights.denominator)
        except OverflowError:
            raise InputError("the sum of repeated entries does not fit in 64 bits") from None
    return rows[firsts[order]], columns[firsts[order]], weights


def _dense_entries(
    text: Text, header: _Header, options: Options, report: Report, run: _core.Run
) -> Entries:
    """Returns the entries row by row, without the infinite ones."""
    body = re.sub(rb"[^\r\n]*", b"", text.document(), count=1)
    values = core.parse_number_lines([_INFINITY.sub(b"0", body)], run, text.first_line)
    weights = report.numbers("weight", values)
    assert weights is not None
    _check_count(len(weights.values), header)
    if header.symmetry == "general":
        columns, rows = np.divmod(np.arange(header.entries), max(header.n, 1))
    else:
        columns, rows = np.triu_indices(header.n, header.symmetry == "skew-symmetric")
    present = np.ones(header.entries, dtype=bool)
    if _INFINITY.search(body):
        cells = re.findall(rb"[^ \t\r\n]+", body)
        _check_count(len(cells), header)
        present &= [not _INFINITY.match(cell) for cell in cells]
    kept = np.flatnonzero(present)
    kept = kept[np.argsort(rows[kept], kind="stable")]
    return rows[kept], columns[kept], weights.take(kept)


def _with_mirror_images(
    rows: NDArray[Any], columns: NDArray[Any], weights: Numbers | None, symmetry: str
) -> Entries:
    """Appends the arcs of the triangle that a symmetric file leaves out."""
    mirrored = np.flatnonzero(rows != columns)
    if weights:
        images = weights.values[mirrored]
        if symmetry == "skew-symmetric":
            if not weights.is_float and INT64_RANGE.start in images:
                raise InputError("the negative of an entry does not fit in a 64-bit integer")
            images = -images
        weights = Numbers(np.append(weights.values, images), weights.denominator)
    return np.append(rows, columns[mirrored]), np.append(columns, rows[mirrored]), weights

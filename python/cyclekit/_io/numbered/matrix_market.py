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
from ..._core import io as core
from ..._errors import InputError
from ..._graph import DiGraph, Graph
from ..._numbers import INT64_RANGE, Numbers
from ..reading import Options, Report, build_graph
from ..streams.text import Text

_INFINITY = re.compile(rb"[+-]?inf(?:inity)?\b", re.IGNORECASE)

Entries = tuple[NDArray[Any], NDArray[Any], Numbers | None]


class _Header(NamedTuple):
    n: int
    entries: int
    is_dense: bool
    has_values: bool
    symmetry: str
    size_line: int


def read_matrix_market(
    text: Text, options: Options, report: Report, run: _core.Run
) -> DiGraph | Graph:
    options.refuse_columns("Matrix Market", "source", "target", "weight", "time")
    header = _read_header(text)
    report.format = f"Matrix Market, {header.symmetry}"
    read_entries = _dense_entries if header.is_dense else _sparse_entries
    rows, columns, weights = read_entries(text, header, options, report, run)
    if header.symmetry == "general" and not options.directed:
        kept = _without_mirror_images(rows, columns, weights, report)
        rows, columns, weights = rows[kept], columns[kept], weights and weights.take(kept)
    elif header.symmetry != "general" and options.directed:
        rows, columns, weights = _with_mirror_images(rows, columns, weights, header.symmetry)
    if weights and options.weight is not None:
        report.columns["weight"] = "the entries"
    else:
        weights = None
    return build_graph(options, rows, columns, weights, None, range(1, header.n + 1))


def _read_header(text: Text) -> _Header:
    from scipy.io import mminfo

    banner = text.head.lstrip()[:200].lstrip(b"%").splitlines()[:1]
    for _ in text.take_comments("%"):
        pass
    line = text.first_line
    size = b"".join(text.head[:200].splitlines()[:1]).split()
    if not 2 <= len(size) <= 3 or not all(re.fullmatch(rb"\d{1,18}", count) for count in size):
        raise InputError(f"line {line}: expected the numbers of rows, columns and entries")
    tidy = b"%%" + b" ".join(re.findall(rb"[\w-]+", b"".join(banner)))
    try:
        n, width, count, layout, field, symmetry = mminfo(
            io.BytesIO(tidy + b"\n" + b" ".join(size) + b"\n")
        )
    except (ValueError, OverflowError) as error:
        raise InputError(f"line 1: not a Matrix Market header: {error}") from None
    if field == "complex":
        raise InputError("line 1: complex entries cannot be weights")
    if n != width:
        raise InputError(f"line {line}: the matrix must be square, not {n} by {width}")
    if layout == "array":
        count = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}.get(
            symmetry, n * (n + 1) // 2
        )
    try:
        _core.check_graph_size(n, min(count, 2**63))
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None
    return _Header(n, count, layout == "array", field != "pattern", symmetry, line)


def _check_count(found: int, header: _Header) -> None:
    if found != header.entries:
        raise InputError(
            f"line {header.size_line} promises {header.entries} entries, but there are {found}"
            + "; is the file cut off?" * (found < header.entries)
        )


def _sparse_entries(
    text: Text, header: _Header, options: Options, report: Report, run: _core.Run
) -> Entries:
    width = 3 if header.has_values else 2
    rows, columns, values, _, integers, names, lines, _ = core.parse_table(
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
    _check_count(len(rows), header)
    for name, line in zip(names, lines, strict=True):
        if not re.fullmatch(rb"\+?\d{1,18}", name):
            shown = name[:40].decode(errors="replace")
            raise InputError(f"line {line}: the index {shown!r} is not from 1 to {header.n}")
    indices = np.array(list(map(int, names))) if names else integers
    for vertex in np.flatnonzero((indices < 1) | (indices > header.n))[:1]:
        entry = np.argmax((rows == vertex) | (columns == vertex)) + 1
        raise InputError(f"entry {entry}: the index {indices[vertex]} is not from 1 to {header.n}")
    vertices = (indices - 1).astype(np.int32)
    return vertices[rows], vertices[columns], report.numbers("weight", values)


def _dense_entries(
    text: Text, header: _Header, options: Options, report: Report, run: _core.Run
) -> Entries:
    """As in a square array, an infinite entry is no edge, and nor is 0 in an undirected graph."""
    body = re.sub(rb"[^\r\n]*", b"", text.document(), count=1)
    values = core.parse_numbers([_INFINITY.sub(b"0", body)], run, "weight", text.first_line)
    weights = report.numbers("weight", values)
    assert weights is not None
    _check_count(len(weights.values), header)
    if header.symmetry == "general":
        columns, rows = np.divmod(np.arange(header.entries), max(header.n, 1))
    else:
        columns, rows = np.triu_indices(header.n, header.symmetry == "skew-symmetric")
    present = np.ones(header.entries, dtype=bool) if options.directed else weights.values != 0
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
    """A symmetric file stores one triangle; the arcs of the other come after its own."""
    mirrored = np.flatnonzero(rows != columns)
    if weights:
        images = weights.values[mirrored]
        if symmetry == "skew-symmetric":
            if not weights.is_float and INT64_RANGE.start in images:
                raise InputError("the negative of an entry does not fit in a 64-bit integer")
            images = -images
        weights = Numbers(np.append(weights.values, images), weights.denominator)
    return np.append(rows, columns[mirrored]), np.append(columns, rows[mirrored]), weights


def _without_mirror_images(
    rows: NDArray[Any], columns: NDArray[Any], weights: Numbers | None, report: Report
) -> NDArray[Any]:
    """The entries that are undirected edges: one triangle if the other mirrors it, or else all."""
    upper, lower = np.flatnonzero(rows < columns), np.flatnonzero(rows > columns)
    if len(upper) == len(lower) > 0:
        values = weights.values if weights else np.zeros(len(rows))
        one = [values[upper], rows[upper], columns[upper]]
        other = [values[lower], columns[lower], rows[lower]]
        one_order, other_order = np.lexsort(one), np.lexsort(other)
        pairs = zip(one, other, strict=True)
        if all(np.array_equal(a[one_order], b[other_order]) for a, b in pairs):
            report.notes.append("the matrix is symmetric, so (i, j) and (j, i) are one edge")
            return np.flatnonzero(rows <= columns)
    if len(upper) and len(lower):
        report.guesses.append("the matrix is not symmetric, so each entry is an edge of its own")
    return np.arange(len(rows))

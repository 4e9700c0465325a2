"""Writes edge lists, DIMACS and DOT so that `read` returns the same graph."""

import contextlib
import errno
import io
import itertools
import os
import re
import reprlib
import sys
import warnings
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from .._doubts import doubts_about_labels, lookalikes
from .._errors import InputError
from .._graph import BaseGraph, DiGraph, Graph, internals
from .._numbers import INT64_RANGE, Numbers, keeps_subnormals
from .._vertices import IntegerLabels
from .documents import dot
from .formats import TABLE_DELIMITERS, WritableFormat, check_format, split_suffixes
from .labels import (
    MAX_LABEL_BYTES,
    labels_of_names,
    names_of_labels,
)
from .streams.compression import compressor
from .streams.files import replacing
from .streams.text import PathOrFile, is_dash, is_path, name_of
from .two_way import doubt_about_twins
from .vertex_list import PARALLEL_EDGES, list_vertices

# The text is made in blocks of this many rows, which bounds its memory.
_ROWS_PER_BLOCK = 1 << 15
# No decimal with this many digits fits in an int64, so `read` takes it for a float.
_FLOAT_DIGITS = 20
# `read` keeps no more decimals than this exact.
_MAX_DECIMALS = 300

_WRITABLE = get_args(WritableFormat)
# A path with the suffix of one of these formats is refused. Other unknown suffixes get CSV.
_REFUSED_SUFFIXES = ("mtx", "graphml", "gml")

# A speller returns the cells for a block of vertices or numbers.
Speller = Callable[[NDArray[Any]], list[str]]


@keeps_subnormals
def write(
    graph: DiGraph | Graph, path: PathOrFile, *, format: WritableFormat | None = None
) -> None:
    """Write a graph as an edge list, DIMACS or DOT file, from which `read` returns the same graph.

    The vertices, their labels and order, the edge ids, and every weight and time keep their exact
    values. What the rows cannot hold, such as an isolated vertex, goes in comments at the top. A
    label that a spreadsheet would run as a formula gets a leading apostrophe, which `read` removes.
    The file appears whole or not at all.

    Parameters
    ----------
    graph
        A `DiGraph`, or a `Graph`, which is read back with ``directed=False``.
    path
        A path, "-" for standard output, or an open file. ``.gz``, ``.bz2`` and ``.xz`` compress.
    format
        "csv", "tsv", "edgelist" (whitespace), "dimacs" or "dot". By default the suffix decides,
        and without a known one it is CSV.

    Returns
    -------
    None
        Once the whole file is in place.

    Raises
    ------
    InputError
        If the format cannot be written, or a label or number cannot be spelled in a file.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> from fractions import Fraction
    >>> g = ck.DiGraph.from_edges([("a", "b", Fraction(5, 2)), ("b", "a", -1)])
    >>> ck.write(g, "-")
    source,target,weight
    a,b,2.5
    b,a,-1
    """
    if not isinstance(graph, BaseGraph):
        raise InputError(f"write takes a DiGraph or a Graph, not {type(graph).__name__}")
    chosen, compression = output_format(path, format)
    if format is None and (named := split_suffixes(name_of(path))[0]) not in (None, chosen):
        warnings.warn(f"{name_of(path)}: cannot write {named}, so it holds CSV", stacklevel=3)
    if chosen in TABLE_DELIMITERS:
        texts = _table(graph, TABLE_DELIMITERS[chosen])
    else:
        texts = _dimacs(graph) if chosen == "dimacs" else _dot(graph)
    with contextlib.ExitStack() as stack:
        file: Any = sys.stdout if is_dash(path) else path
        if is_path(file):
            file = stack.enter_context(replacing(file))
        elif not hasattr(file, "write"):
            raise InputError(f"expected a path or an open file, not {type(file).__name__}")
        if is_dash(path) and hasattr(file, "buffer"):  # The text is UTF-8 whatever the locale.
            file.flush()
            file = file.buffer
        if isinstance(file, io.TextIOBase) or hasattr(file, "encoding"):
            file.writelines(texts)
        elif compression is None:
            file.writelines(map(str.encode, texts))
        else:
            packer = compressor(compression)
            file.writelines(packer.compress(text.encode()) for text in texts)
            file.write(packer.flush())


def output_format(path: PathOrFile, format: str | None = None) -> tuple[str, str | None]:
    """Returns the format and compression that `write` uses for a path, or raises if it would.

    A command calls this before a long solve.
    """
    name = name_of(path)
    if is_path(path) and not os.path.isdir(os.path.dirname(name) or "."):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)
    by_suffix, compression = split_suffixes(name)
    if by_suffix not in (*_WRITABLE, *_REFUSED_SUFFIXES):
        by_suffix = None
    format = check_format(format) or by_suffix or "csv"
    if format not in _WRITABLE:
        raise InputError(f"cannot write {format}; choose from {', '.join(_WRITABLE)}")
    return format, compression if is_path(path) else None


def _table(graph: BaseGraph, delimiter: str) -> Iterator[str]:
    labels = internals(graph).labels
    spell: Speller
    if _are_int64(labels):
        is_plain = _is_ascending(labels) and _have_edges(graph)

        def spell(vertices: NDArray[Any]) -> list[str]:
            return list(map(str, internals(graph).labels_of(vertices)))
    else:
        names = _checked_names(graph.labels)
        is_plain = _read_back(names, graph) and _appear_in_order(graph)
        needs_quotes = re.compile(r'^[#%]|^ | $|[",;|\t\r\n]' + "| " * (delimiter == " ")).search
        cells = ['"' + n.replace('"', '""') + '"' if needs_quotes(n) else n for n in names]

        def spell(vertices: NDArray[Any]) -> list[str]:
            return [cells[v] for v in vertices.tolist()]

    if not is_plain:
        yield from _in_blocks(list_vertices(graph.labels, "#"))
    yield from _parallel_edges(graph, "#")
    header = ["source", "target", "weight"] + ["time"] * bool(internals(graph).times)
    yield ("# " if delimiter == " " else "") + delimiter.join(header) + "\n"
    yield from _rows(graph, delimiter.join, spell)


def _dimacs(graph: BaseGraph) -> Iterator[str]:
    labels, are_integers = internals(graph).labels, _are_int64(internals(graph).labels)
    if not are_integers:
        _checked_names(labels)
    ends = (*labels[:1], *labels[-1:])
    if not (are_integers and ends in ((), (1, len(labels))) and _is_ascending(labels)):
        yield from _in_blocks(list_vertices(graph.labels, "c"))
    yield from _parallel_edges(graph, "c")
    is_directed = isinstance(graph, DiGraph)
    problem = "edge" if not is_directed else "ratio" if internals(graph).times else "sp"
    yield f"p {problem} {graph.num_vertices} {graph.num_edges}\n"
    yield from _rows(graph, " ".join, lambda v: _integers(v + 1), "a " if is_directed else "e ")


def _dot(graph: BaseGraph) -> Iterator[str]:
    labels, data = graph.labels, internals(graph)
    _checked_names(labels)
    ids = dot.ids_of_labels(labels)
    read = dot.labels_of_ids(ids)
    if lookalikes(ids) or any(
        type(a) is not type(b) or a != b for a, b in zip(read, labels, strict=True)
    ):
        yield from _in_blocks(list_vertices(labels, "#"))
    keyword, arrow = ("digraph", "->") if isinstance(graph, DiGraph) else ("graph", "--")
    yield f"{keyword} {{\n"
    yield from _in_blocks(dot.declare_vertices(ids))
    row = f"  {{}} {arrow} {{}}"
    if data.times:
        row += ' [weight="{}", time="{}"]'
    elif data.weights.denominator != 1 or (data.weights.values != 1).any():
        row += ' [weight="{}"]'
    quoted = list(map(dot.quote, ids))
    yield from _rows(
        graph, lambda cells: f"{row.format(*cells)};", lambda v: [quoted[k] for k in v.tolist()]
    )
    yield "}\n"


def _parallel_edges(graph: BaseGraph, marker: str) -> Iterator[str]:
    """Yields the comment that keeps `read` from doubting opposite edges, if it would."""
    if isinstance(graph, Graph) and doubt_about_twins(graph):
        yield marker + PARALLEL_EDGES


def _rows(
    graph: BaseGraph,
    join: Callable[[tuple[str, ...]], str],
    spell_vertices: Speller,
    prefix: str = "",
) -> Iterator[str]:
    """Yields blocks of lines. `join` makes each of an edge's ends, weight and time."""
    columns = [(spell_vertices, graph.sources), (spell_vertices, graph.targets)]
    columns += [
        (_speller(c), c.values)
        for c in (internals(graph).weights, internals(graph).times)
        if c is not None
    ]
    for start in range(0, graph.num_edges, _ROWS_PER_BLOCK):
        cells = [spell(values[start : start + _ROWS_PER_BLOCK]) for spell, values in columns]
        yield prefix + f"\n{prefix}".join(map(join, zip(*cells, strict=True))) + "\n"


def _in_blocks(lines: Iterator[str]) -> Iterator[str]:
    return iter(lambda: "".join(itertools.islice(lines, _ROWS_PER_BLOCK)), "")


def _are_int64(labels: Sequence[Hashable]) -> bool:
    if isinstance(labels, IntegerLabels):
        return True
    extremes = (*labels[:1], *labels[-1:]) if isinstance(labels, range) else labels
    return all(type(label) is int and label in INT64_RANGE for label in extremes)


def _is_ascending(labels: Sequence[Hashable]) -> bool:
    if isinstance(labels, range):
        return labels.step > 0
    array = labels.array if isinstance(labels, IntegerLabels) else np.array(labels, dtype=np.int64)
    return bool(np.all(array[:-1] < array[1:]))


def _have_edges(graph: BaseGraph) -> bool:
    used = np.zeros(graph.num_vertices, dtype=bool)
    used[graph.sources] = used[graph.targets] = True
    return bool(used.all())


def _appear_in_order(graph: BaseGraph) -> bool:
    """Returns whether the rows first name vertex 0, then vertex 1, and so on to the last."""
    highest = np.maximum.accumulate(np.column_stack([graph.sources, graph.targets]).ravel())
    return bool(np.all(np.diff(highest, prepend=-1, append=graph.num_vertices) <= 1))


def _read_back(names: list[str], graph: BaseGraph) -> bool:
    """Returns whether `read` makes the graph's text labels of the names, without a warning."""
    read = labels_of_names(names)
    are_same = all(isinstance(a, str) and a == b for a, b in zip(read, graph.labels, strict=True))
    return are_same and not doubts_about_labels(read, graph.sources, graph.targets)


def _checked_names(labels: Sequence[Hashable]) -> list[str]:
    names = names_of_labels(labels)
    for name in names:
        try:
            size = len(name.encode())
        except UnicodeEncodeError:
            raise InputError(f"the label {reprlib.repr(name)} is not valid Unicode") from None
        if size > MAX_LABEL_BYTES:
            raise InputError(
                f"the label {reprlib.repr(name)} is over the limit of {MAX_LABEL_BYTES} bytes"
            )
    return names


def _integers(values: NDArray[Any]) -> list[str]:
    return list(map(str, values.tolist()))


def _speller(numbers: Numbers) -> Speller:
    """Spells decimals if the whole column can be read back from them exactly, or else p/q."""
    denominator = numbers.denominator
    if numbers.is_float:
        return lambda values: list(map(_spell_float, values.tolist()))
    if denominator == 1:
        return _integers
    extremes = int(numbers.values.min(initial=0)), int(numbers.values.max(initial=0))
    places = next((k for k in range(_MAX_DECIMALS + 1) if 10**k % denominator == 0), None)
    if places and all(v * (factor := 10**places // denominator) in INT64_RANGE for v in extremes):
        return lambda values: [_spell_decimal(v * factor, places) for v in values.tolist()]
    if denominator not in INT64_RANGE:
        raise InputError("cannot write fractions whose common denominator is beyond 64 bits")
    return lambda values: [str(Fraction(v, denominator)) for v in values.tolist()]


def _spell_decimal(integer: int, places: int) -> str:
    whole, fraction = divmod(abs(integer), 10**places)
    return f"{'-' * (integer < 0)}{whole}.{fraction:0{places}}".rstrip("0").rstrip(".")


def _spell_float(value: float) -> str:
    """Returns the float's exact value if that is short, or else too many digits to pass as exact.

    The usual "0.1" would come back as exactly 1/10, which the float 0.1 is not.
    """
    text = f"{value:.{_FLOAT_DIGITS}g}"
    if len(text.partition("e")[0].replace(".", "").strip("-0")) == _FLOAT_DIGITS:
        return text
    if Decimal(text) == Decimal(value):
        return text
    # The last digits are zeros. A 1 further down is far too small to reach the next float.
    return f"{value:.{_FLOAT_DIGITS - 1}e}".replace("e", "1e")

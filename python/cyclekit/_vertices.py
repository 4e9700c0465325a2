"""Vertex numbers, and the labels that users know them by."""

import itertools
import operator
import reprlib
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._numbers import as_vector

Ids = NDArray[np.int32]

MAX_COUNT = 2**31 - 1
# Integer labels are numbered through a table, not a sort, while it has at most this many entries
# for each edge.
_TABLE_ENTRIES_PER_EDGE = 8


def as_count(value: Any, what: str, least: int = 0, most: int = MAX_COUNT) -> int:
    """An integer option, checked to lie in a range."""
    try:
        count = operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be an integer, not {reprlib.repr(value)}") from None
    if not least <= count <= most:
        raise InputError(f"{what} must be from {least} to {most}, not {reprlib.repr(count)}")
    return count


def as_vertices(values: Any, what: str) -> Ids:
    """Vertex numbers as int32. Whole floats, as `np.loadtxt` gives them, are accepted."""
    vector = as_vector(values, f"{what}s")
    if isinstance(vector, list) and set(map(type, vector)) <= {int, np.int64, np.int32}:
        vector = np.array(vector)
    if isinstance(vector, np.ndarray) and vector.dtype.kind in "iuf":
        if not vector.size or (vector.min() >= 0 and vector.max().item() < MAX_COUNT):
            ids = vector.astype(np.int32, copy=False)
            if vector.dtype.kind != "f" or np.array_equal(ids, vector):
                return ids
        vector = vector.tolist()
    for edge, vertex in enumerate(vector):
        whole = isinstance(vertex, float) and vertex.is_integer()
        if not whole and not isinstance(vertex, int | np.integer):
            raise InputError(
                f"edge {edge}: the {what} {reprlib.repr(vertex)} is not a vertex number; "
                "from_edges takes any labels"
            )
        if not 0 <= vertex < MAX_COUNT:
            raise InputError(f"edge {edge}: vertex {reprlib.repr(vertex)} is out of range")
    return np.array(vector, dtype=np.int32)


class IntegerLabels(Sequence[Hashable]):
    """Distinct integer labels in an array, which spares a large graph one object a vertex."""

    def __init__(self, array: NDArray[np.integer[Any]]) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        return self.array[index].tolist()


def as_labels(labels: Any) -> Sequence[Hashable]:
    """An immutable sequence of distinct, hashable labels."""
    if isinstance(labels, range | IntegerLabels):
        return labels
    vector = as_vector(labels.tolist() if isinstance(labels, np.ndarray) else labels, "labels")
    items = tuple(vector.tolist() if isinstance(vector, np.ndarray) else vector)
    try:
        if len(set(items)) == len(items):
            return items
    except TypeError as error:
        raise InputError(f"labels must be hashable: {error}") from None
    seen: dict[Hashable, int] = {}
    v = next(v for v, label in enumerate(items) if seen.setdefault(label, v) != v)
    raise InputError(f"vertices {seen[items[v]]} and {v} share the label {reprlib.repr(items[v])}")


def pick_labels(labels: Sequence[Hashable], vertices: NDArray[Any]) -> list[Hashable]:
    """The labels of some vertex numbers."""
    picked: list[Any]
    if isinstance(labels, IntegerLabels):
        picked = labels[vertices]
    elif labels == range(len(labels)):
        picked = vertices.tolist()
    else:
        picked = list(map(labels.__getitem__, vertices.tolist()))
    return picked


def number_vertices(sources: Any, targets: Any) -> tuple[Ids, Ids, Sequence[Hashable]]:
    """Turns two equally long columns of labels into (sources, targets, labels).

    Integers are numbered in rising order, so that 0 to n - 1 keep their numbers; other labels in
    order of first appearance.
    """
    tails, heads = _as_int64(sources), _as_int64(targets)
    if tails is not None and heads is not None:
        return _number_integers(tails, heads)
    columns = [c.tolist() if isinstance(c, np.ndarray) else c for c in (sources, targets)]
    ends = list(itertools.chain.from_iterable(zip(*columns, strict=True)))
    try:
        numbers = dict(zip(dict.fromkeys(ends), itertools.count(), strict=False))
    except TypeError:
        numbers = {}
    if not numbers or any(map(_is_missing, numbers)):
        _refuse_bad_label(ends)
    ids = np.fromiter(map(numbers.__getitem__, ends), dtype=np.int32, count=len(ends))
    return ids[0::2], ids[1::2], tuple(numbers)


def _is_missing(label: Hashable) -> bool:
    return isinstance(label, float) and label != label


def _refuse_bad_label(ends: list[Any]) -> None:
    for position, label in enumerate(ends):
        try:
            hash(label)
        except TypeError:
            raise InputError(
                f"edge {position // 2}: the vertex {reprlib.repr(label)} is not hashable"
            ) from None
        if _is_missing(label):
            raise InputError(f"edge {position // 2}: a vertex is NaN")


def _as_int64(column: Any) -> NDArray[np.int64] | None:
    if isinstance(column, np.ndarray):
        return column.astype(np.int64, copy=False) if column.dtype.kind == "i" else None
    if not set(map(type, column)) <= {int, np.int64, np.int32}:
        return None
    try:
        return np.array(column, dtype=np.int64)
    except OverflowError:
        return None


def _number_integers(
    tails: NDArray[np.int64], heads: NDArray[np.int64]
) -> tuple[Ids, Ids, Sequence[Hashable]]:
    m = len(tails)
    if m == 0:
        return tails.astype(np.int32), heads.astype(np.int32), range(0)
    low, high = int(min(tails.min(), heads.min())), int(max(tails.max(), heads.max()))
    if high - low > _TABLE_ENTRIES_PER_EDGE * m:
        labels, inverse = np.unique(np.concatenate([tails, heads]), return_inverse=True)
        return inverse[:m].astype(np.int32), inverse[m:].astype(np.int32), IntegerLabels(labels)
    if low != 0:
        tails, heads = tails - low, heads - low
    used = np.zeros(high - low + 1, dtype=bool)
    used[tails] = used[heads] = True
    if used.all():
        return tails.astype(np.int32), heads.astype(np.int32), range(low, high + 1)
    numbers = np.cumsum(used, dtype=np.int32) - 1
    return numbers[tails], numbers[heads], IntegerLabels(np.flatnonzero(used) + low)

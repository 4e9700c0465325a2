"""Vertex numbers, and the labels that users know them by."""

import itertools
import operator
import reprlib
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._numbers import EdgeError, as_vector

Ids = NDArray[np.int32]

MAX_COUNT = 2**31 - 1
# Integer labels are numbered through a table, not a sort, while it has at most this many entries
# for each edge.
_TABLE_ENTRIES_PER_EDGE = 8


def as_count(value: Any, what: str, least: int = 0, most: int = MAX_COUNT) -> int:
    """Returns an integer option, after checking that it lies in a range."""
    try:
        count = operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be an integer, not {reprlib.repr(value)}") from None
    if not least <= count <= most:
        raise InputError(f"{what} must be from {least} to {most}, not {reprlib.repr(count)}")
    return count


def as_vertices(values: Any, what: str) -> Ids:
    """Returns vertex numbers as int32. Whole floats, as `np.loadtxt` gives them, are accepted."""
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
    """Returns an immutable sequence of distinct, hashable labels."""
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


def are_numbers(labels: Sequence[Hashable]) -> bool:
    """Returns whether each vertex is its own label."""
    return type(labels) is range and labels.start == 0 and labels.step == 1


def pick_labels(labels: Sequence[Hashable], vertices: NDArray[Any]) -> list[Hashable]:
    """Returns the labels of some vertices."""
    picked: list[Any]
    if are_numbers(labels):
        picked = vertices.tolist()
    elif type(labels) is IntegerLabels:
        picked = labels[vertices]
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
        ids, labels = number_labels(ends)
    except EdgeError as error:
        raise InputError(f"edge {error.edge // 2}: {error.problem}") from None
    return ids[0::2], ids[1::2], labels


def number_labels(items: Sequence[Any]) -> tuple[Ids, tuple[Hashable, ...]]:
    """Returns each item's number and the distinct items, in order of first appearance.

    For an item that cannot be a label, it raises `EdgeError` with the item's position.
    """
    numbers: dict[Hashable, int] = defaultdict(itertools.count().__next__)
    try:
        ids = np.fromiter(map(numbers.__getitem__, items), dtype=np.int32, count=len(items))
    except TypeError:
        _refuse_bad_label(items)
        raise
    if not set(map(type, numbers)) <= {str, int, tuple} and any(map(is_nan, numbers)):
        _refuse_bad_label(items)
    return ids, tuple(numbers)


def is_nan(value: Any) -> bool:
    """Returns whether a value differs from itself, as NaN, NaT and the NA of pandas do."""
    differs = value != value
    return bool(differs) if isinstance(differs, bool | np.bool_) else differs is value


def _refuse_bad_label(items: Sequence[Any]) -> None:
    for position, label in enumerate(items):
        try:
            hash(label)
        except TypeError:
            raise EdgeError(position, f"the vertex {reprlib.repr(label)} is not hashable") from None
        if is_nan(label):
            raise EdgeError(position, "a vertex is NaN")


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

"""One column of a table, whichever library holds it."""

import numbers
import re
from collections.abc import Hashable
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import Kind, kind_of_cells
from .._numbers import first_true
from .._vertices import is_nan

# So many of a column's values decide what it holds.
_SAMPLE_ROWS = 100
# These are the number types of polars and Arrow that NumPy has too.
_NUMPY_NUMBER = re.compile(r"(u?int|float)(8|16|32|64)|float|double", re.IGNORECASE)

# Each end's vertex, row by row and with the source first, and the labels.
NumberedEnds = tuple[NDArray[Any], list[Hashable]]


class Column:
    """A named list or array. The subclasses convert another library's column when it is needed."""

    def __init__(self, name: Hashable, data: Any) -> None:
        self.name = name
        self.data = data

    def __len__(self) -> int:
        return len(self.data)

    def values(self) -> NDArray[Any] | list[Any]:
        """Returns the values without loss: as an array if they are NumPy's numbers."""
        array = self._numbers()
        if array is None:
            return self._objects()
        is_small_unsigned = array.dtype.kind == "u" and int(array.max(initial=0)) < 2**63
        return array.astype(np.int64) if is_small_unsigned else array

    def first_gap(self) -> int | None:
        """Returns the first row that holds no value, or None."""
        if isinstance(self.data, np.ndarray) and self.data.dtype.kind != "O":
            return first_true(self.data != self.data)
        kinds = set(map(type, self.data))
        decimals = (v for v in self.data if type(v) is Decimal) if Decimal in kinds else ()
        if kinds <= {int, str, Decimal} and not any(map(Decimal.is_nan, decimals)):
            return None
        return next((row for row, value in enumerate(self.data) if _is_gap(value)), None)

    def number_strings(self, targets: "Column") -> NumberedEnds | None:
        """Numbers these sources and their targets, if the library has a quick way for them."""
        return None

    @cached_property
    def sample(self) -> list[Any]:
        """The first values that are not gaps."""
        return self._first_values()

    @cached_property
    def kind(self) -> Kind:
        """What the column holds, in the terms of `choose_columns`."""
        if not len(self):
            return "unseen"
        if all(isinstance(value, str) for value in self.sample):
            return kind_of_cells([text for value in self.sample if (text := value.strip())])
        is_number = (isinstance(v, numbers.Number) and not isinstance(v, bool) for v in self.sample)
        return "numbers" if any(is_number) else "words"

    def _numbers(self) -> NDArray[Any] | None:
        is_numeric = isinstance(self.data, np.ndarray) and self.data.dtype.kind in "iuf"
        return self.data if is_numeric else None

    def _objects(self) -> list[Any]:
        is_plain_array = isinstance(self.data, np.ndarray) and self.data.dtype.kind not in "mM"
        return self.data.tolist() if is_plain_array else list(self.data)

    def _first_values(self) -> list[Any]:
        return list(islice((value for value in self.data if not _is_gap(value)), _SAMPLE_ROWS))


def _is_gap(value: Any) -> bool:
    return value is None or is_nan(value)


class PandasColumn(Column):
    """A series of pandas, or one level of an index."""

    def first_gap(self) -> int | None:
        return first_true(np.asarray(self.data.isna()))

    def number_strings(self, targets: Column) -> NumberedEnds | None:
        import pandas as pd

        both = self.data, targets.data
        if not all(map(pd.api.types.is_string_dtype, both)):
            return None
        ends = np.column_stack([column.to_numpy(dtype=object) for column in both])
        # Given strings alone, older pandas compares them only up to a NUL; the 0 prevents that.
        vertices, labels = pd.factorize(np.append(ends, 0))
        return vertices[:-1], labels[:-1].tolist()

    def _numbers(self) -> NDArray[Any] | None:
        kind = self.data.dtype.kind
        # Nullable integers with gaps would become floats.
        if kind == "f" or (kind in "iu" and not self.data.hasnans):
            array = self.data.to_numpy()
            return array if array.dtype.kind in "iuf" else None
        return None

    def _objects(self) -> list[Any]:
        return list(self.data.to_list())

    def _first_values(self) -> list[Any]:
        head = self.data.array[:_SAMPLE_ROWS]
        if not head.isna().any():
            return list(head.tolist())
        rows = np.flatnonzero(np.asarray(self.data.notna()))[:_SAMPLE_ROWS]
        return list(self.data.take(rows).to_list())


class PolarsColumn(Column):
    """A series of polars."""

    def first_gap(self) -> int | None:
        return first_true(self.data.is_null().to_numpy())

    def number_strings(self, targets: Column) -> NumberedEnds | None:
        import polars as pl

        if not self.data.dtype == targets.data.dtype == pl.String:
            return None
        by_row = np.arange(2 * len(self)).reshape(2, -1).T.ravel()
        ends = pl.concat([self.data, targets.data.alias(self.data.name)]).gather(by_row)
        labels = ends.unique(maintain_order=True)
        return ends.cast(pl.Enum(labels)).to_physical().to_numpy(), labels.to_list()

    def _numbers(self) -> NDArray[Any] | None:
        is_numeric = _NUMPY_NUMBER.fullmatch(str(self.data.dtype)) and not self.data.null_count()
        return self.data.to_numpy() if is_numeric else None

    def _objects(self) -> list[Any]:
        values = list(self.data.to_list())
        dtype = self.data.dtype
        if getattr(dtype, "time_unit", None) == "ns" or str(dtype) == "Time":
            # Python's own types end at microseconds, so finer values become NumPy's.
            counts = self.data.to_physical().fill_null(0).to_numpy()
            exact = counts.view("M8[ns]" if str(dtype).startswith("Datetime") else "m8[ns]")
            for row in np.flatnonzero(counts % 1000).tolist():
                values[row] = exact[row]
        return values

    def _first_values(self) -> list[Any]:
        return list(self.data.drop_nulls().head(_SAMPLE_ROWS).to_list())


class ArrowColumn(Column):
    """A column of a pyarrow table."""

    def first_gap(self) -> int | None:
        return first_true(np.asarray(self.data.is_null()))

    def _numbers(self) -> NDArray[Any] | None:
        is_numeric = _NUMPY_NUMBER.fullmatch(str(self.data.type)) and not self.data.null_count
        return np.asarray(self.data) if is_numeric else None

    def _objects(self) -> list[Any]:
        return list(self.data.to_pylist())

    def _first_values(self) -> list[Any]:
        return list(self.data.drop_null()[:_SAMPLE_ROWS].to_pylist())

"""Arrow columns of the input tables' types, from arrays of whole numbers."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cuadre.core.tables import DECIMAL_DIGITS

Ints = NDArray[np.int64]


def grid(shape: tuple[int, ...]) -> list[Ints]:
    """For each axis, the index of every cell along it."""
    return list(np.indices(shape, dtype=np.int64))


def decimals(scaled: Ints, places: int) -> pa.Array:
    values = np.ascontiguousarray(scaled, dtype=np.int64).ravel()
    return pa.Array.from_buffers(
        pa.decimal64(DECIMAL_DIGITS, places), len(values), [None, pa.py_buffer(values)]
    )


def labels(choices: Sequence[str], picks: NDArray[Any]) -> pa.Array:
    return pa.DictionaryArray.from_arrays(picks.ravel().astype(np.int32), list(choices))


def instants(epoch_seconds: Ints) -> pa.Array:
    return pa.array(epoch_seconds.ravel() * 1_000_000, pa.timestamp("us", "UTC"))


def periods(indices: Ints) -> pa.Array:
    return pa.array(indices.ravel().astype(np.int32) + 1)


def table(**columns: pa.Array | str | int | date) -> pa.Table:
    """A table in which a plain value stands for a column that repeats it."""
    length = next(len(column) for column in columns.values() if isinstance(column, pa.Array))

    def expand(column: pa.Array | str | int | date) -> pa.Array:
        if isinstance(column, pa.Array):
            return column
        if isinstance(column, str):
            return labels([column], np.zeros(length, np.int32))
        return pa.repeat(pa.scalar(column, pa.int32() if isinstance(column, int) else None), length)

    return pa.table({name: expand(column) for name, column in columns.items()})

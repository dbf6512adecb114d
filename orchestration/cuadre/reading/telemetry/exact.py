"""Converts Arrow columns to exact integers. Each function gives None where it would lose a digit."""

from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

from cuadre.core.tables import DECIMAL_DIGITS
from cuadre.reading.telemetry.model import POWER_PLACES, WATTS_PER_MW, Integers

# Up to fifteen digits, half a watt included, a double stands for one decimal number only.
_DOUBLE_LIMIT_MW = 10**14 // WATTS_PER_MW


def as_numpy(column: pa.Array) -> NDArray[Any]:
    """A view of numbers with no nulls. Arrow's own `to_numpy` loads pandas, which takes most of a second."""
    return np.from_dlpack(column)


def time_us(column: pa.Array) -> Integers | None:
    if column.null_count or not pa.types.is_timestamp(column.type):
        return None
    return _cast_exactly(column, pa.timestamp("us", column.type.tz))


def power_w(column: pa.Array, rounding: bool = False) -> Integers | None:
    """With `rounding`, a float with more decimals goes to the nearest watt, ties away from zero."""
    if column.null_count:
        return None
    if pa.types.is_float32(column.type):
        # Its shortest text is what was typed: 346.95, not 346.950012.
        return _double_w(pl.Series(column).cast(pl.String).cast(pl.Float64).to_numpy(), rounding)
    if pa.types.is_float64(column.type):
        return _double_w(as_numpy(column), rounding)
    if pa.types.is_signed_integer(column.type):
        column = column.cast(pa.decimal128(38, 0))
    is_decimal = pa.types.is_decimal(column.type)
    return _cast_exactly(column, pa.decimal64(DECIMAL_DIGITS, POWER_PLACES)) if is_decimal else None


def _cast_exactly(column: pa.Array, target: pa.DataType) -> Integers | None:
    """Arrow refuses a cast that would overflow or lose a digit."""
    try:
        return as_numpy(column.cast(target).view(pa.int64()))
    except pa.ArrowInvalid:
        return None


def _double_w(megawatts: NDArray[Any], rounding: bool) -> Integers | None:
    """A double is taken for the decimal that reads back as it."""
    if not (megawatts.min() > -_DOUBLE_LIMIT_MW and megawatts.max() < _DOUBLE_LIMIT_MW):  # NaN fails too.
        return None
    if rounding:
        size = np.abs(megawatts)
        whole_w = np.floor(size * WATTS_PER_MW)
        whole_w += size >= (whole_w + 0.5) / WATTS_PER_MW
        rounded_w: Integers = np.copysign(whole_w, megawatts).astype(np.int64)
        return rounded_w
    scaled = megawatts * WATTS_PER_MW
    watts: Integers = np.rint(scaled, out=scaled).astype(np.int64)
    return watts if np.array_equal(np.divide(scaled, WATTS_PER_MW, out=scaled), megawatts) else None

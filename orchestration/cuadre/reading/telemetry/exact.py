"""Arrow columns as exact integers. Each function gives None for a column that it cannot vouch for."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cuadre.core.tables import DECIMAL_DIGITS
from cuadre.reading.telemetry.model import POWER_PLACES, Integers

_WATTS_PER_MW = 10**POWER_PLACES
_POWER_LIMIT_W = 10**DECIMAL_DIGITS
# Up to fifteen digits, half a watt included, a double stands for one decimal number only.
_DOUBLE_LIMIT_W = 10**14
_MICROSECONDS_PER = {"s": 1_000_000, "ms": 1_000, "us": 1}


def as_numpy(column: pa.Array) -> NDArray[Any]:
    """A view of numbers with no nulls. Arrow's own `to_numpy` loads pandas, which takes most of a second."""
    return np.from_dlpack(column)


def time_us(column: pa.Array) -> Integers | None:
    if column.null_count or not pa.types.is_timestamp(column.type):
        return None
    ticks = as_numpy(column.view(pa.int64()))
    if column.type.unit == "ns":
        return _divided(ticks, 1_000)
    return _multiplied(ticks, _MICROSECONDS_PER[column.type.unit])


def power_w(column: pa.Array, rounding: bool = False) -> Integers | None:
    """With `rounding`, a float with more decimals goes to the nearest watt, ties away from zero."""
    if column.null_count:
        return None
    if pa.types.is_decimal128(column.type):
        return _decimal_w(column)
    if pa.types.is_float64(column.type):
        return _double_w(as_numpy(column), rounding)
    if pa.types.is_float32(column.type):
        return _single_w(as_numpy(column), rounding)
    if pa.types.is_signed_integer(column.type):
        return _multiplied(as_numpy(column).astype(np.int64), _WATTS_PER_MW)
    return None


def _decimal_w(column: pa.Array) -> Integers | None:
    words = np.frombuffer(column.buffers()[1], np.int64, count=2 * len(column), offset=16 * column.offset)
    digits = words[0::2].copy()
    if column.type.precision > DECIMAL_DIGITS and not np.array_equal(words[1::2], digits >> 63):
        return None
    surplus_places = column.type.scale - POWER_PLACES
    if abs(surplus_places) > DECIMAL_DIGITS:
        return None
    if surplus_places > 0:
        return _divided(digits, 10**surplus_places)
    factor = 10**-surplus_places
    return np.multiply(digits, factor, out=digits) if _below(digits, _POWER_LIMIT_W // factor) else None


def _double_w(megawatts: NDArray[Any], rounding: bool) -> Integers | None:
    """A double is taken for the decimal that reads back as it."""
    if not _below(megawatts, _DOUBLE_LIMIT_W // _WATTS_PER_MW):
        return None
    if rounding:
        size = np.abs(megawatts)
        whole_w = np.floor(size * _WATTS_PER_MW)
        whole_w += size >= (whole_w + 0.5) / _WATTS_PER_MW
        rounded_w: Integers = np.copysign(whole_w, megawatts).astype(np.int64)
        return rounded_w
    scaled = megawatts * _WATTS_PER_MW
    watts: Integers = np.rint(scaled, out=scaled).astype(np.int64)
    return watts if np.array_equal(np.divide(scaled, _WATTS_PER_MW, out=scaled), megawatts) else None


def _single_w(megawatts: NDArray[Any], rounding: bool) -> Integers | None:
    """A single is taken for the shortest decimal that reads back as it: 346.95, not 346.950012."""
    if not _below(megawatts, 2**24):
        return None
    watts = np.empty(len(megawatts), np.int64)
    rows = np.arange(len(megawatts))
    # A single tells six digits apart, so a decimal of up to six that fits is the shortest, zeros aside.
    whole_digits = len(str(int(np.abs(megawatts).max())))
    for places in range(max(0, 6 - whole_digits), POWER_PLACES + 1):
        digits = np.rint(np.multiply(megawatts, 10**places, dtype=np.float64))
        watts[rows] = digits * 10 ** (POWER_PLACES - places)
        unread = np.flatnonzero((digits / 10**places).astype(np.float32) != megawatts)
        if len(unread) == 0:
            return watts
        rows, megawatts = rows[unread], megawatts[unread]
    rest_w = _double_w(pa.array(megawatts).cast(pa.string()).cast(pa.float64()).to_numpy(), rounding)
    if rest_w is None:
        return None
    watts[rows] = rest_w
    return watts


def _below(values: Integers, limit: int) -> bool:
    """False for NaN too."""
    return bool(-limit < values.min() and values.max() < limit)


def _multiplied(values: Integers, factor: int) -> Integers | None:
    if factor == 1:
        return values
    return values * factor if _below(values, _POWER_LIMIT_W // factor) else None


def _divided(values: Integers, divisor: int) -> Integers | None:
    quotient = values // divisor
    return quotient if np.array_equal(quotient * divisor, values) else None

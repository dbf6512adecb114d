"""Represents telemetry as columns of 64-bit integers. Power is in watts, the sixth decimal of a megawatt.

A `key` gives a unit and an instant in one number: the unit's number times `UNIT_STRIDE_US`, plus the
microseconds since the window's origin. Sorting keys sorts by unit and time, and a key divided by `QUARTER_US`
names one quarter-hour of one unit. A `place` gives a file's number and a row in the same way.

A mean that is stamped at its end is a sample that holds backwards, so its key counts back from the window's
far end, and its parts are turned round afterwards.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuadre.core.periods import Month, day_start_utc
from cuadre.core.tables import input_tables

Integers: TypeAlias = NDArray[np.int64]

SAMPLE_COLUMNS = ["unit", "time", "power_mw"]
POWER_PLACES = 6
WATTS_PER_MW: int = 10**POWER_PLACES
QUARTER_US = 900_000_000
# Longer than a month, its day before, and a day's hold on either side.
UNIT_STRIDE_US = 4096 * QUARTER_US
MAX_UNITS = 1_000_000
SOURCE_STRIDE = 1 << 40
# Watts times microseconds can pass 64 bits, so such a sum is kept as a high and a low part.
LOW_BITS = 30

EPOCH = datetime(1970, 1, 1)
MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True)
class Window:
    """The span that a run keeps, in microseconds since 1970. Samples count from `origin_us` to `far_us`."""

    start_us: int
    end_us: int
    hold_us: int

    @classmethod
    def of(cls, month: Month, hold_seconds: int) -> "Window":
        start = day_start_utc(input_tables()["telemetry"].first_day_kept(month))
        return cls(microseconds(start), microseconds(month.end_utc), hold_seconds * 1_000_000)

    @property
    def origin_us(self) -> int:
        return (self.start_us - max(self.hold_us, 4 * QUARTER_US)) // QUARTER_US * QUARTER_US

    @property
    def far_us(self) -> int:
        return self.end_us + self.start_us - self.origin_us


def microseconds(instant_utc: datetime) -> int:
    return (instant_utc - EPOCH) // MICROSECOND


class Columns:
    """The base of a dataclass whose fields are arrays of one length. The first is a key."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, rows: NDArray[Any] | slice) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def without(self, units: Integers) -> Self:
        key = next(iter(vars(self).values()))
        return self[np.isin(key // UNIT_STRIDE_US, units, invert=True)] if len(units) else self

    def renumbered(self, units: Integers, files: Integers) -> Self:
        """The arguments give the new number of each unit and file."""
        columns = dict(vars(self))
        for suffix, numbers, stride in (("key", units, UNIT_STRIDE_US), ("place", files, SOURCE_STRIDE)):
            shifts = (numbers - np.arange(len(numbers))) * stride
            columns |= {n: old + shifts[old // stride] for n, old in columns.items() if n.endswith(suffix)}
        return type(self)(**columns)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        nothing = np.empty(0, np.int64)
        return cls(
            *(np.concatenate([nothing, *(vars(p)[name] for p in parts)]) for name in cls.__annotations__)
        )


@dataclass(frozen=True)
class Samples(Columns):
    key: Integers
    power_w: Integers
    place: Integers

    def cut_after(self, keys: Integers) -> list["Samples"]:
        """The samples must be in order."""
        edges = np.union1d(self.key.searchsorted(keys, "right"), [0, len(self)])
        return [self[first:end] for first, end in pairwise(edges)]


@dataclass(frozen=True)
class Parts(Columns):
    """What some samples add to one quarter-hour, from the instant `key` on. Integrals are in W·µs.

    The last of them holds from `last_key`.
    """

    key: Integers
    integral_high: Integers
    integral_low: Integers
    covered_us: Integers
    sample_count: Integers
    min_w: Integers
    max_w: Integers
    first_place: Integers
    last_place: Integers
    last_key: Integers


@dataclass(frozen=True)
class Runs(Columns):
    """The ends of some samples that each hold until the next. The last one's hold depends on other runs."""

    first_key: Integers
    first_w: Integers
    last_key: Integers
    last_w: Integers
    last_place: Integers

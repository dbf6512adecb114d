"""The SRAP input tables as plain records. Instants are naive datetimes in UTC."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import local_time
from cuadre.core.rulebook import Rulebook

MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True)
class Plant:
    unit: str
    installed_mw: Decimal
    physical_unit: str | None
    area: str | None
    priority: str
    dispatchable: bool | None
    enabled_from: date | None
    enabled_to: date | None
    source_file: str
    source_row: int

    @property
    def arming_rank(self) -> int:
        """P.O. 3.2 §7.1: lower is armed first, beginning with the renewables that cannot be dispatched."""
        if self.priority == "renewable":
            return 1 if self.dispatchable else 0
        return 2 if self.priority == "cogeneration" else 3

    def is_enabled(self, day: date) -> bool:
        return (self.enabled_from or date.min) <= day <= (self.enabled_to or date.max)


@dataclass(frozen=True)
class Arming:
    unit: str
    armed_at: datetime
    disarmed_at: datetime | None
    source_file: str
    source_row: int


@dataclass(frozen=True)
class Activation:
    unit: str
    activated_at: datetime
    released_at: datetime | None
    speed: str
    allowed: timedelta
    target_mw: Decimal
    source_file: str
    source_row: int

    @property
    def day(self) -> date:
        return local_time(self.activated_at).date()

    @property
    def deadline(self) -> datetime:
        return self.activated_at + self.allowed


@dataclass(frozen=True)
class Notice:
    unit: str
    notified_on: date
    requalified_on: date | None
    source_file: str
    source_row: int


def as_duration(seconds: Decimal | int) -> timedelta:
    return int(seconds * 1_000_000) * MICROSECOND


def as_seconds(duration: timedelta) -> Decimal:
    return Decimal(duration // MICROSECOND) / 1_000_000


def unit_attribute(draft: DraftRun, column: str) -> dict[str, str]:
    """Each unit's latest value of a column of `units`, up to the month's end."""
    rows = (
        draft.scan_input("units")
        .filter(pl.col("valid_from").fill_null(date.min) <= draft.month.last_day)
        .sort("valid_from")
        .select("unit", column)
        .drop_nulls()
    )
    return dict(rows.collect().iter_rows())


def read_plants(draft: DraftRun) -> dict[str, Plant]:
    priorities = unit_attribute(draft, "priority")
    return {
        row["unit"]: Plant(**row | {"priority": row["priority"] or priorities.get(row["unit"], "ordinary")})
        for row in draft.scan_input("srap_plants").sort("unit").collect().iter_rows(named=True)
    }


def read_armings(draft: DraftRun) -> list[Arming]:
    rows = draft.scan_input("srap_armings").filter(pl.col("armed_at") < draft.month.end_utc)
    return [Arming(**row) for row in rows.sort("unit", "armed_at").collect().iter_rows(named=True)]


def read_notices(draft: DraftRun) -> list[Notice]:
    rows = draft.scan_input("srap_notices").sort("unit", "notified_on")
    return [Notice(**row) for row in rows.collect().iter_rows(named=True)]


def read_activations(draft: DraftRun) -> list[Activation]:
    """The orders sent in the month."""
    month = draft.month
    rows = (
        draft.scan_input("srap_activations")
        .filter(pl.col("activated_at").is_between(month.start_utc, month.end_utc, closed="left"))
        .with_columns(pl.col("target_mw").fill_null(0))
        .sort("unit", "activated_at")
        .collect()
    )
    if rows.is_empty():
        return []
    rulebook = Rulebook.of(draft)
    activations = []
    for row in rows.iter_rows(named=True):
        seconds = rulebook.coefficient(f"srap_{row['speed']}_seconds", local_time(row["activated_at"]).date())
        activations.append(Activation(**row, allowed=as_duration(seconds)))
    return activations

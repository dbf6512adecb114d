"""The SRAP input tables as plain records. Instants are naive datetimes in UTC."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

import polars as pl

from cuadre.errors import Fault, InputError
from cuadre.periods import local_time
from cuadre.rulebook import Rulebook
from cuadre.workspace import Workspace

MICROSECOND = timedelta(microseconds=1)

# Each span, as its table and the columns of its start and end.
_SPANS = (
    ("srap_armings", "armed_at", "disarmed_at"),
    ("srap_activations", "activated_at", "released_at"),
    ("srap_notices", "notified_on", "requalified_on"),
    ("srap_plants", "enabled_from", "enabled_to"),
)


@dataclass(frozen=True)
class Plant:
    unit: str
    installed_mw: Decimal
    physical_unit: str | None
    area: str | None
    priority: str
    enabled_from: date | None
    enabled_to: date | None
    source_file: str
    source_row: int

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


def refuse_reversed_spans(workspace: Workspace) -> None:
    if faults := list(_reversed_spans(workspace)):
        raise InputError(faults)


def _reversed_spans(workspace: Workspace) -> Iterator[Fault]:
    for table, start, end in _SPANS:
        rows = workspace.scan_input(table).filter(pl.col(end) < pl.col(start))
        places = rows.select("source_file", "source_row").sort(pl.all()).collect()
        for source_file, row in places.iter_rows():
            yield Fault(source_file, f"it is earlier than {start}; expected the end of the span", row, end)


def unit_attribute(workspace: Workspace, column: str) -> dict[str, str]:
    """Each unit's latest value of a column of `units`, up to the month's end."""
    rows = (
        workspace.scan_input("units")
        .filter(pl.col("valid_from").fill_null(date.min) <= workspace.month.last_day)
        .sort("valid_from")
        .select("unit", column)
        .drop_nulls()
    )
    return dict(rows.collect().iter_rows())


def read_plants(workspace: Workspace) -> dict[str, Plant]:
    priorities = unit_attribute(workspace, "priority")
    return {
        row["unit"]: Plant(**row | {"priority": row["priority"] or priorities.get(row["unit"], "ordinary")})
        for row in workspace.scan_input("srap_plants").sort("unit").collect().iter_rows(named=True)
    }


def read_armings(workspace: Workspace) -> list[Arming]:
    rows = workspace.scan_input("srap_armings").filter(pl.col("armed_at") < workspace.month.end_utc)
    return [Arming(**row) for row in rows.sort("unit", "armed_at").collect().iter_rows(named=True)]


def read_notices(workspace: Workspace) -> list[Notice]:
    rows = workspace.scan_input("srap_notices").sort("unit", "notified_on")
    return [Notice(**row) for row in rows.collect().iter_rows(named=True)]


def read_activations(workspace: Workspace) -> list[Activation]:
    """The orders sent in the month."""
    month = workspace.month
    rows = (
        workspace.scan_input("srap_activations")
        .filter(pl.col("activated_at").is_between(month.start_utc, month.end_utc, closed="left"))
        .with_columns(pl.col("target_mw").fill_null(0))
        .sort("unit", "activated_at")
        .collect()
    )
    if rows.is_empty():
        return []
    rulebook = Rulebook.of(workspace)
    activations = []
    for row in rows.iter_rows(named=True):
        seconds = rulebook.coefficient(f"srap_{row['speed']}_seconds", local_time(row["activated_at"]).date())
        activations.append(Activation(**row, allowed=as_duration(seconds)))
    return activations

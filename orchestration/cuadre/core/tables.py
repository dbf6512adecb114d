"""The declarations of the input tables, loaded from `assets/tables`.

A table's `grain` adds the columns that place a row in time, and makes them part of its key:
`period` (60 or 15 minutes, said by each row), `quarter` and `hour` add `date`, `period`, `minutes` and
`start_utc`; `day` adds `date`. `lookback` says how much before the month a run keeps.
"""

import tomllib
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

from cuadre.core.periods import Month
from cuadre.core.resources import ASSETS_DIR

if TYPE_CHECKING:
    import polars as pl

ColumnType = Literal["text", "choice", "integer", "boolean", "date", "timestamp", "decimal"]
Grain = Literal["period", "quarter", "hour", "day", "none"]

DECIMAL_DIGITS = 18
GRAIN_MINUTES = {"quarter": 15, "hour": 60}
_GRAIN_COLUMNS = {
    "period": ("date", "period", "minutes"),
    "quarter": ("date", "period"),
    "hour": ("date", "period"),
    "day": ("date",),
    "none": (),
}


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    description: str
    optional: bool = False
    aliases: list[str] = field(default_factory=list)
    # Headers that may mean something else, so that they count only in a file that has no surer one.
    loose_aliases: list[str] = field(default_factory=list)
    # For a choice: each stored value, with the other words that mean it.
    words: dict[str, list[str]] = field(default_factory=dict)
    places: int = 0
    minimum: int | None = None
    maximum: int | None = None
    upper_case: bool = False
    # What an empty cell of a key column means, so that it is the same key as one that says so.
    default: str | bool | None = None

    @property
    def spellings(self) -> dict[str, str]:
        """For a choice: every word, with the stored value that it means."""
        return {word: value for value, others in self.words.items() for word in (value, *others)}

    @property
    def dtype(self) -> "pl.DataType":
        import polars as pl

        dtypes: dict[str, pl.DataType] = {
            "text": pl.String(),
            "choice": pl.String(),
            "integer": pl.Int32(),
            "boolean": pl.Boolean(),
            "date": pl.Date(),
            "timestamp": pl.Datetime("us"),
            "decimal": pl.Decimal(DECIMAL_DIGITS, self.places),
        }
        return dtypes[self.type]


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    grain: Grain
    columns: dict[str, Column]
    key: list[str]
    lookback: Literal["none", "day", "month", "all"] = "none"
    aliases: list[str] = field(default_factory=list)
    # Whether its rows add up, so that an identical row twice in one file may be a slip or a second item.
    additive: bool = False
    # The table that a file is taken for when it fits both, and its name mentions neither.
    yields_to: str | None = None

    @property
    def has_periods(self) -> bool:
        return "period" in _GRAIN_COLUMNS[self.grain]

    @property
    def stored_schema(self) -> "pl.Schema":
        """The columns that a run stores. An optional column that the file lacks is null."""
        import polars as pl

        schema = {name: column.dtype for name, column in self.columns.items()}
        if self.has_periods:
            schema |= {"minutes": pl.Int32(), "start_utc": pl.Datetime("us")}
        return pl.Schema(schema | {"source_file": pl.String(), "source_row": pl.Int64()})

    def first_day_kept(self, month: Month) -> date:
        return {
            "none": month.first_day,
            "day": month.first_day - timedelta(days=1),
            "month": month.shifted(-1).first_day,
            "all": date.min,
        }[self.lookback]


def _declare(name: str, declaration: dict[str, Any], common: dict[str, Any]) -> Table:
    time_columns = _GRAIN_COLUMNS[declaration["grain"]]
    own = declaration["columns"]
    order = [column for column in own if column in declaration["key"] and not own[column].get("optional")]
    order += [*time_columns, *own]
    columns = {column: Column(column, **common.get(column, {}) | own.get(column, {})) for column in order}
    return Table(name, **declaration | {"columns": columns, "key": [*declaration["key"], *time_columns]})


@cache
def input_tables() -> dict[str, Table]:
    common = tomllib.loads((ASSETS_DIR / "common_columns.toml").read_text(encoding="utf-8"))
    return {
        path.stem: _declare(path.stem, tomllib.loads(path.read_text(encoding="utf-8")), common)
        for path in sorted((ASSETS_DIR / "tables").glob("*.toml"))
    }


@cache
def meter_readings() -> Table:
    """The rows of `meters` that name a point. A run stores them apart, and stores their sums in `meters`."""
    meters = input_tables()["meters"]
    columns = meters.columns | {"unit": replace(meters.columns["unit"], optional=True)}
    return replace(meters, name="meter_readings", columns=columns, key=["point", *_GRAIN_COLUMNS["period"]])

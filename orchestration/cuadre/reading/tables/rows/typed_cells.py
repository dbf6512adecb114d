"""Gives the cells of a table their types, and names each cell that is not as it should be."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import polars as pl

from cuadre.core.settings.reading import setting
from cuadre.core.tables import Column
from cuadre.messages import Message
from cuadre.reading.cells.columns import (
    Parsed,
    as_text,
    parse_each,
    parse_integers,
    parse_qualities,
    parse_words,
)
from cuadre.reading.cells.numbers import NumberReader, decimal_mark
from cuadre.reading.files.report import Report
from cuadre.reading.grids.headers import roles
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.meters import worst_quality
from cuadre.reading.tables.rows.instants import Instants
from cuadre.reading.tables.rows.named_cells import Batch, NamedCells
from cuadre.reading.tables.rows.scaling import Scaling


class TypedCells:
    """What needs the whole file, such as its decimal mark, is found by another pass when first needed."""

    def __init__(self, meaning: Meaning) -> None:
        self.layout, self.settings = meaning.layout, meaning.settings
        self.columns = roles(self.layout.table.name)
        self.named = NamedCells(meaning)
        self.instants = Instants(self.named, self._series)
        # The batch being read, which nearly always tells the decimal mark and so saves that pass.
        self.at_hand: list[pl.DataFrame] = []
        is_telemetry = self.layout.table.name == "telemetry"
        # Less than a watt is a measurement's noise, not a figure that anyone agreed on.
        rounds = is_telemetry or self.settings.surplus_decimals == "round"
        self.numbers = NumberReader(self._find_mark, rounds)
        self.scaling = Scaling(self.named, self.numbers)
        # The columns in which empty cells mean that there is no row.
        has_many = self.layout.labels or len(self.layout.parts) > 1 or any(p.unit for p in self.layout.parts)
        self.sparse = self.named.sparse if has_many else []
        if is_telemetry and self.settings.empty_samples == "skip":
            self.columns = self.columns | {"power_mw": replace(self.columns["power_mw"], optional=True)}
            self.sparse = []

    def batches(self, report: Report, watches: bool = False) -> Iterator[Batch]:
        """The rows without a fault, with a column for each role. A date and a clock become one instant."""
        for cells in self.named.batches(report, watches):
            self.at_hand = [cells]
            parsed, extras = self._parsed(cells)
            self.at_hand = []
            names = ("source_row", "label_minutes", *(["part"] if self.layout.parts else []))
            kept = [cells[name] for name in names if name in cells.columns]
            places = pl.int_range(cells.height, dtype=pl.UInt32, eager=True).alias("cell")
            typed = (one.values.alias(role) for role, one in parsed.items())
            batch = Batch(self.named, cells, report, pl.DataFrame([*kept, places, *typed, *extras]))
            if self.layout.qualities:
                batch.rows = batch.rows.with_columns(quality=worst_quality(pl.concat_list("^quality:.*$")))
            if self.sparse:
                is_padding = pl.all_horizontal(self._is_padding(parsed[role]) for role in self.sparse)
                batch.rows = batch.rows.filter(~is_padding)
            for role, one in parsed.items():
                self._refuse_wrong_cells(batch, role, one)
            yield batch

    def _parsed(self, cells: pl.DataFrame) -> tuple[dict[str, Parsed], list[pl.Series]]:
        parsed: dict[str, Parsed] = {}
        extras = [self.instants.zones(cells).alias("time_zone")] if "time_zone" in cells.columns else []
        for role, column in self.columns.items():
            if role in self.scaling.roles:
                parsed[role], is_power = self.scaling.parse(cells, column)
                extras.append(is_power.alias(f"{role}:is_power"))
            elif role in cells.columns and role != "clock":
                parsed[role] = self._parse(cells, column)
        for index in self.layout.qualities:
            role, header = f"quality:{index}", self.layout.headers[index]
            parsed[role] = parse_qualities(cells[role], self.columns["quality"], header)
        if "clock" in cells.columns and "date" in parsed:
            role = self.instants.role
            parsed[role] = self.instants.parse(cells, role, parsed["date"].values)
        return parsed, extras

    def _parse(self, cells: pl.DataFrame, column: Column) -> Parsed:
        match column.type:
            case "decimal":
                return self.numbers.parse(cells[column.name], column)
            case "integer":
                return parse_integers(cells[column.name], column)
            case "date" if self.layout.span == "month":
                return parse_each(cells[column.name], self.instants.days.month, pl.Date())
            case "date":
                return self.instants.days.parse_dates(cells[column.name])
            case "timestamp":
                return self.instants.parse(cells, column.name)
        return parse_words(cells[column.name], column)

    def _series(self, cells: pl.DataFrame) -> pl.DataFrame:
        """`source_row`, and the columns that identify a series."""
        names = {*self.layout.table.key, "minutes"} - {"date", "time"}
        keys = [column for role, column in self.columns.items() if role in names and role in cells.columns]
        typed = (self._parse(cells, column).values.alias(column.name) for column in keys)
        return pl.DataFrame([cells["source_row"], *typed])

    def _is_padding(self, figures: Parsed) -> pl.Series:
        """Where figures add up, a zero under the direction or the unit that had none is padding too."""
        is_empty = figures.values.is_null() & ~figures.is_bad
        adds_up = len(self.layout.parts) > 1 and self.layout.table.additive
        return is_empty | (figures.values == 0).fill_null(False) if adds_up else is_empty

    def _refuse_wrong_cells(self, batch: Batch, role: str, parsed: Parsed) -> None:
        column, values = self.columns[role.partition(":")[0]], parsed.values
        if values.has_nulls() and (parsed.problems or not column.optional):
            texts, is_needed = as_text(parsed.texts), pl.lit(not column.optional)
            if role == "unit" and "point" in batch.rows.columns and self.layout.table.has_periods:
                is_needed = pl.col("point").is_null()
            elif role == "energy_mwh" and self.layout.qualities:
                is_needed = pl.col("quality").ne_missing("invalid")
            batch.refuse(
                pl.col(role).is_null() & (is_needed | parsed.is_bad.gather(batch.rows["cell"])),
                role,
                lambda cell: parsed.problems.get(texts[cell]) or self._no_value(batch, column),
            )
        low, high, figure = column.minimum, column.maximum, pl.col(role)
        if (low is not None and (values < low).any()) or (high is not None and (values > high).any()):
            batch.refuse(figure.clip(low, high) != figure, role, _out_of_bounds(column))

    def _no_value(self, batch: Batch, column: Column) -> Message:
        problem = Message("has no value, and every row needs its {column}", column=column.name)
        if self.layout.table.name == "telemetry" and column.name == "power_mw":
            return Message(
                "is a sample not taken; to pass over such samples, set {setting}",
                setting=setting("empty_samples", "skip"),
            )
        first = next(filter(any, self.layout.first_rows), [])
        gappy = [
            self.layout.header(role)
            for role, one in self.layout.table.columns.items()
            if role in self.layout.positions and role in self.layout.table.key and not one.optional
            if batch.cells[role].has_nulls() and first[self.layout.positions[role] :][:1] not in ([], [""])
        ]
        if self.layout.header(column.name) not in gappy:
            return problem + Message("; fill it in, or remove the row")
        paste = self.layout.paste(fill_down=[*self.settings.fill_down, *gappy])
        return problem + Message(
            ". If an empty cell repeats the one above it, as merged cells do, {paste}", paste=paste
        )

    def _find_mark(self) -> str | None:
        decimals = [role for role, column in self.columns.items() if column.type == "decimal"]
        batches = (
            [as_text(column) for column in cells if column.name in decimals and not column.dtype.is_numeric()]
            for cells in chain(self.at_hand, self.named.batches(Report()))
        )
        return self.settings.decimal_mark or decimal_mark(batches, self.layout.grid.usual_mark)


def _out_of_bounds(column: Column) -> Message:
    low, high = column.minimum, column.maximum
    if low is None:
        return Message("expected at most {high}", high=high)
    if high is not None:
        return Message("expected at least {low} and at most {high}", low=low, high=high)
    problem = Message("expected at least {low}", low=low)
    if column.type == "decimal" and low == 0:
        return problem + Message("; write it without its sign")
    if column.name == "period":
        return problem + Message("; periods count from 1, so 00:00 to 01:00 is hour 1")
    return problem

"""Names a grid's columns by their roles, and reshapes it to one row for each row of the table."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import polars as pl

from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.cells.columns import as_text, mapped
from cuadre.reading.files.report import Report
from cuadre.reading.grids.period_labels import clock_text, minutes_named
from cuadre.reading.grids.words import folded, trimmed
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.meaning.left_out import LeftOut
from cuadre.reading.tables.parts import Part, sparse_figures
from cuadre.reading.tables.rows.non_data import data_rows
from cuadre.reading.tables.rows.not_taken import NotTaken
from cuadre.reading.tables.wide import period_columns

_SHOWN_CHARACTERS = 60
_WIDE_CELLS = 1_000_000
_HOUR_AND_MINUTE = r"(\d{1,2}[ABab]?:\d\d)"


class NamedCells:
    """Beside the roles come `time_zone`, `ROLE:measure` and `ROLE:sign`, `quality:N` and `part`."""

    def __init__(self, meaning: Meaning) -> None:
        self.meaning, self.grid, self.layout = meaning, meaning.grid, meaning.layout
        layout, others = self.layout, meaning.others
        self.periods = period_columns(meaning) if layout.labels else None
        # A column for each period is unpivoted as a column for each unit or direction is.
        self.parts = [Part({str(layout.spread_column): at}) for at in layout.labels] or layout.parts
        self.sparse = sparse_figures(layout.table, self.parts)
        self.positions = {
            **layout.positions,
            **{f"{role}:measure": index for role, index in others.measures.items()},
            **{f"{role}:sign": index for role, index in others.signs.items()},
            **{f"quality:{index}": index for index in layout.qualities},
            **({} if others.zone is None else {"time_zone": others.zone}),
        }
        self.measured_role = self._role_that_names_its_minutes()
        self.end_index = self._column_of_ends()
        wanted = set(map(folded, meaning.settings.fill_down))
        self.filled = [str(at) for at, name in enumerate(layout.headers) if name and folded(name) in wanted]

    def batches(self, report: Report, watches: bool = False) -> Iterator[pl.DataFrame]:
        """With `watches`, it refuses what the comments and the columns that are left out put in doubt."""
        left_out, notes, above = LeftOut(self.meaning), [], None
        not_taken = NotTaken(self.meaning) if self.layout.table.name == "telemetry" else None
        for rows in self.grid.rows(self.layout.header_row, report):
            rows, comments = data_rows(rows, self.layout, report)
            notes += comments
            if self.filled and rows.height:
                rows = self._filled_down(rows, above)
                above = rows.tail(1)
            if watches:
                left_out.watch(rows)
            yield from self._long(not_taken.emptied(rows) if not_taken else rows)
        if fault := left_out.fault():
            report.refuse(fault)
        if watches and notes:
            self.meaning.doubts |= Meaning(self.layout, notes[:20]).doubts

    def _filled_down(self, rows: pl.DataFrame, above: pl.DataFrame | None) -> pl.DataFrame:
        joined = rows if above is None else pl.concat([above, rows])
        cells = (
            pl.when(pl.col(index).cast(pl.String).str.strip_chars() != "").then(index).forward_fill()
            for index in self.filled
        )
        return joined.with_columns(cells).tail(rows.height)

    def _long(self, rows: pl.DataFrame) -> Iterator[pl.DataFrame]:
        named = (rows[str(index)].alias(role) for role, index in self.positions.items())
        cells = pl.DataFrame([rows["source_row"], *named])
        if "point" in cells.columns and "unit" not in cells.columns:
            cells = cells.with_columns(unit=pl.lit(None, pl.String))
        if self.measured_role:
            spans = cells[self.measured_role]
            cells = cells.with_columns(label_minutes=mapped(spans, minutes_named, pl.Int32()))
        elif self.end_index is not None:
            edges = cells["clock" if "clock" in cells.columns else "start"], rows[str(self.end_index)]
            first, last = (as_text(times).str.extract(_HOUR_AND_MINUTE) for times in edges)
            cells = cells.with_columns(label_minutes=mapped(first + "-" + last, minutes_named, pl.Int32()))
        if not self.parts:
            yield cells
            return
        step = _WIDE_CELLS // len(self.parts)
        for start in range(0, cells.height, step):
            yield self._one_row_per_part(cells.slice(start, step), rows.slice(start, step))

    def _one_row_per_part(self, cells: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
        """Empty figures give no row, unless a meter has a surplus there, or it is a sample not taken."""
        parts, keys = self.parts, self.periods
        if keys is None:
            keys = pl.DataFrame([part.values for part in parts], infer_schema_length=None)
        figures = rows.select(str(index) for part in parts for index in part.positions.values())
        if len(set(figures.dtypes)) > 1 or not figures.dtypes[0].is_numeric():
            figures = pl.DataFrame(map(as_text, figures))
        long = cells.drop(keys.columns, strict=False)
        long = long.join(keys.with_row_index("part"), how="cross", maintain_order="left_right")
        for role in dict.fromkeys(role for part in parts for role in part.positions):
            columns = [str(part.positions[role]) if role in part.positions else None for part in parts]
            long = long.with_columns(figures.select(pl.concat_list(columns).explode().alias(role)))
        if "surplus_mwh" in long.columns and not self.layout.labels:
            has_surplus = pl.col("surplus_mwh").cast(pl.String).str.contains("[0-9]")
            nothing = pl.when(has_surplus).then(0).cast(long["energy_mwh"].dtype)
            long = long.with_columns(pl.col("energy_mwh").fill_null(nothing))
        is_lone = len(self.layout.parts) == 1 and not parts[0].sign and not parts[0].unit
        if is_lone or self.layout.table.name == "telemetry":
            return long
        return long.filter(pl.any_horizontal(pl.col(self.sparse).is_not_null()))

    def _role_that_names_its_minutes(self) -> str | None:
        layout = self.layout
        for role in ("period", "clock") if layout.table.has_periods else ():
            sample = set(layout.sample(role))
            if any(minutes_named(text) for text in sample if not text.isdecimal()):
                return role
        return None

    def _column_of_ends(self) -> int | None:
        """Beside their starts, the ends of periods give their length."""
        layout = self.layout
        for role, index in layout.ends.items() if layout.has_times_of_day and not layout.labels else ():
            sample = layout.sample(index)
            is_timed = any(re.search(r"(?<!0:)(?!00:00)\b\d?\d:\d\d", text) for text in sample)
            is_free = role != "date" and index not in layout.read
            if is_free and is_timed and not sample[0].endswith(("m", "M", "m.")):
                return index
        return None


@dataclass
class Batch:
    """Typed rows, whose `cell` is their place in `cells`. So a refusal can quote a value as it was typed."""

    named: NamedCells
    cells: pl.DataFrame
    report: Report
    rows: pl.DataFrame

    def refuse(
        self, wrong: pl.Expr | pl.Series, role: str, problem: Message | Callable[[int], Message]
    ) -> None:
        """Takes out the file's rows that are wrong, so that none is reported twice.

        A function gives the problem of each `cell`.
        """
        refused = self.rows.filter(wrong)
        if refused.is_empty():
            return
        self.rows = self.rows.filter(~pl.col("source_row").is_in(refused["source_row"].implode()))
        self.report.refuse_rows(
            refused.select("source_row", "cell").unique("source_row", maintain_order=True),
            lambda row: self.fault(row["cell"], role, problem(row["cell"]) if callable(problem) else problem),
        )

    def fault(self, cell: int, role: str, problem: Message) -> Fault:
        row, named = self.cells.row(cell, named=True), self.named
        role = "clock" if role in ("start", "time") and "clock" in row else role
        own = named.parts[row["part"]].positions if named.parts else {}
        # What has no column of its own, such as its period, is given by the label over the figure.
        index = (named.positions | own).get(role, min(own.values()) if named.layout.labels else None)
        text = as_text(self.cells[role].slice(cell, 1))[0] if role in row else None
        value = self._as_typed(text or "")[:_SHOWN_CHARACTERS] or None
        header = role if index is None else named.layout.name(index)
        return named.layout.fault(problem, row["source_row"], header, value)

    def _as_typed(self, text: str) -> str:
        """A workbook's times come with a day, and its days with a time, that nobody wrote."""
        text = trimmed(text)
        if self.named.grid.format != "Excel":
            return text
        if text.startswith(("1899-12-3", "1900-01-01")) and (clock := clock_text(text)):
            return clock.removesuffix(":00")
        return re.sub(r"^(\d{4}-\d\d-\d\d)(?: 00:00:00|( \d\d:\d\d):00)$", r"\1\2", text)

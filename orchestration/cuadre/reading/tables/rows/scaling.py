"""Converts figures from other units of measure exactly. They are whole numbers until the last step."""

from dataclasses import replace
from decimal import Decimal

import polars as pl

from cuadre.core.tables import Column
from cuadre.messages import Message
from cuadre.reading.cells.columns import Parsed, mapped, only
from cuadre.reading.cells.numbers import ROUND_THEM, NumberReader
from cuadre.reading.grids.measures import MEASURES, Measure
from cuadre.reading.grids.qualifiers import qualifiers
from cuadre.reading.tables.meaning.interpretation import conversion
from cuadre.reading.tables.meaning.other_columns import measure_in
from cuadre.reading.tables.meaning.scales import as_measure_of, stored_measure
from cuadre.reading.tables.parts import figures_of
from cuadre.reading.tables.rows.named_cells import Batch, NamedCells

# Kept beyond a column's own decimals, so that Wh are whole and a quarter of a mean power rounds as it should.
_EXTRA_PLACES = 3


class Scaling:
    def __init__(self, named: NamedCells, numbers: NumberReader) -> None:
        self.meaning, self.layout, self.parts, self.numbers = (
            named.meaning,
            named.layout,
            named.parts,
            numbers,
        )
        self.roles = [role for role in figures_of(self.layout.table) if self.meaning.converts(role)]
        self.conversions: dict[Message, None] = {}

    def parse(self, cells: pl.DataFrame, column: Column) -> tuple[Parsed, pl.Series]:
        """Whole numbers of a small part of the stored unit, and whether each is a mean power."""
        texts, (measures, numbers) = cells[column.name], self._measures(cells, column)
        pieces = []
        for number, measure in enumerate(measures):
            reader = replace(self.numbers, find_mark=lambda: self.numbers.mark, measure=measure)
            own = replace(column, places=max(0, column.places + _EXTRA_PLACES + measure.exponent))
            # A row with no unit is parsed too, so that it is refused for that and not as empty.
            parsed = reader.parse(only(numbers.fill_null(0) == number, texts), own)
            self.numbers.has_rounded |= reader.has_rounded
            surplus = _surplus(column)
            problems = {
                text: surplus if one.values.get("remedy") is ROUND_THEM else one
                for text, one in parsed.problems.items()
            }
            pieces.append(Parsed(parsed.values.to_physical().cast(pl.Int64), parsed.texts, problems))
        are_powers = [measure.dimension != stored_measure(column).dimension for measure in measures]
        return Parsed.union(texts, pieces), pl.Series(are_powers).gather(numbers)

    def finish(self, batch: Batch) -> None:
        """Needs each row's `minutes`, where a figure is a mean power."""
        for role in self.roles:
            column = self.layout.table.columns[role]
            figure, is_power = pl.col(role), pl.col(f"{role}:is_power")
            if role in self.meaning.others.measures:
                lacks_a_unit = is_power.is_null() & figure.is_not_null()
                batch.refuse(lacks_a_unit, f"{role}:measure", self._no_unit(column))
            divisor = pl.lit(10**_EXTRA_PLACES, pl.Int64)
            if self.layout.table.has_periods:
                divisor *= pl.when(is_power & (pl.col("minutes") == 15)).then(4).otherwise(1)
            has_surplus = figure % divisor != 0
            if self.numbers.rounds:
                self.numbers.has_rounded |= bool(batch.rows.select(has_surplus.any()).item())
            else:
                batch.refuse(has_surplus, role, _surplus(column))
            whole = figure.sign() * ((figure.abs() + divisor // 2) // divisor)
            exact = whole.cast(pl.Decimal(38, 0)) * pl.lit(Decimal(1).scaleb(-column.places))
            batch.rows = batch.rows.with_columns(exact.cast(column.dtype).alias(role))

    def _measures(self, cells: pl.DataFrame, column: Column) -> tuple[list[Measure], pl.Series]:
        """The measures that the batch has, and the number of each row's."""
        layout, role = self.layout, column.name
        scales = {at: self.meaning.scales[at].value for at in layout.columns_of(role)}
        measures = list(dict.fromkeys(scales.values()))
        if (index := self.meaning.others.measures.get(role)) is not None:
            in_headers = {scales[at] for at in scales if qualifiers(layout.headers[at]).measures}
            stored, name = stored_measure(column), layout.name(index)

            def number(text: str) -> int | None:
                measure = measure_in(text)
                measure = measure and as_measure_of(layout.table, column, measure)
                if measure is None or in_headers - {measure}:
                    return None
                if measure != stored:
                    place = Message("the column {name!r}", name=name)
                    self.conversions[conversion(role, measure, stored, place)] = None
                measures.extend([] if measure in measures else [measure])
                return measures.index(measure)

            return measures, mapped(cells[f"{role}:measure"], number, pl.UInt32())
        if "part" not in cells.columns:
            return measures, pl.zeros(cells.height, pl.UInt32, eager=True)
        columns = [part.positions.get(role, -1) for part in self.parts]
        numbers = [measures.index(scales[at]) if at in scales else 0 for at in columns]
        return measures, pl.Series(numbers, dtype=pl.UInt32).gather(cells["part"])

    def _no_unit(self, column: Column) -> Message:
        dimension, index = stored_measure(column).dimension, self.meaning.others.measures[column.name]
        known = ", ".join(name for name, measure in MEASURES.items() if measure.dimension == dimension)
        return Message(
            "expected the unit of {header!r} ({known}), and the same as in its header if that names one. "
            "Correct the cell or the header; or, to leave the column out, {paste}",
            header=self.layout.header(column.name),
            known=known,
            paste=self.layout.ignoring(index),
        )


def _surplus(column: Column) -> Message:
    stored = stored_measure(column).name
    return Message(
        "in {stored} this has more than the {places} decimals that Cuadre keeps; {remedy}",
        stored=stored,
        places=column.places,
        remedy=ROUND_THEM,
    )

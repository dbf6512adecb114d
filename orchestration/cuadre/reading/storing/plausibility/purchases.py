"""Finds purchases and consumption that are written without their sign, and so would count as production."""

from collections.abc import Mapping

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.storing.facts import TableFacts

# Storage and generic units may go either way.
_BUYING_KINDS = ("demand", "pumping", "auxiliary", "export")
# A retailer may sell for an hour or two, and a correction may hold only those rows.
_FEWEST_ROWS = 12


def check_signs_of_purchases(draft: DraftRun, facts: Mapping[str, TableFacts], report: Report) -> None:
    only_buys = pl.col("kind").is_in(_BUYING_KINDS).all()
    buyers = draft.scan_input("units").group_by("unit").agg(only_buys).filter("kind").collect()["unit"]
    for table in ("schedules", "meters") if buyers.len() else ():
        rows = draft.scan_input(table).filter(
            pl.col("unit").is_in(buyers.implode()), ~pl.col("source_file").is_in(facts[table].published_files)
        )
        if table == "meters":  # A row that has both flows says which is which.
            rows = rows.filter(pl.col("included_surplus_mwh").fill_null(0) == 0)
        for name, unit, row in _never_negative(rows).iter_rows():
            if draft.settings.reading.of_file(name).signs is None:
                problem = Message(
                    "{unit} only buys or consumes, but none of its figures is negative, so they would count "
                    "as production. If the file also holds sales or production, add a column that says "
                    "`venta` or `compra` on each row. If its signs are right, give "
                    '"as_written" below. To reverse them all, {paste}',
                    unit=unit,
                    paste=setting_to_paste(name, signs="reversed"),
                )
                report.refuse(Fault(name, problem, row))


def _never_negative(rows: pl.LazyFrame) -> pl.DataFrame:
    """The file, the unit and the first row of the first such unit in each file."""
    energy = pl.col("energy_mwh")
    units = rows.filter(energy != 0).group_by("source_file", "unit")
    found = units.agg(pl.min("source_row"), is_unsigned=(energy.min() > 0) & (pl.len() >= _FEWEST_ROWS))
    ordered = found.filter("is_unsigned").drop("is_unsigned").sort("source_file", "source_row", "unit")
    return ordered.unique("source_file", keep="first", maintain_order=True).collect(engine="streaming")

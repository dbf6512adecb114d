"""Leaves out the units of the islands, Ceuta and Melilla, which REE lists too but settles apart."""

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.report import listed
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.ree.settlement.member import latest
from cuadre.reading.publishers.ree.settlement.units import LISTED, units_in_use

# REE's model does not list the subsystems, so one is known by the start of a word of its name.
_ISLAND_SYSTEM = (
    r"(?i)(^|[^a-z])(bal|mall|menor|ibiz|eiv|forment|g?can|tener|lanz|fuert|(la?)?palma|(la?)?gomer|(el?)?hierr"
    r"|ceu|mel|seie|tnp|insul|extrap|no.?pen)"
)
_TABLES = ("units", "schedules", "meters")


def island_units(joining: Joining) -> pl.DataFrame:
    """Their rows of `uprogram`."""
    rows = latest(joining, "uprogram", "unit", may_tie=True)
    if rows is None:
        return pl.DataFrame(schema={"unit": pl.String})
    return rows.filter(pl.col("system").str.contains(_ISLAND_SYSTEM))


def leave_out_islands(joining: Joining, islands: pl.DataFrame, in_zips: set[str]) -> None:
    """Takes their rows out of the user's tables. `in_zips` has those of the party's zip."""
    codes = set(islands["unit"])
    named = codes & in_zips
    for table in _TABLES:
        if in_table := units_in_use(joining, codes, table):
            named |= in_table
            rows = joining.stores[table].rows_so_far().filter(~pl.col("unit").is_in(list(codes)))
            joining.replace(table, rows.collect())
    if named:
        first = islands.filter(unit=min(named)).row(0, named=True)
        message = Message(
            "These units are of the islands, Ceuta or Melilla, which have rules of their own, so they are "
            "not settled: {units}.",
            units=listed(sorted(named), LISTED),
        )
        log = joining.log_of(first["source_file"])
        log.note("info", "island_units", message, source_row=first["source_row"])

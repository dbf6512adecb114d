"""Secondary regulation that is given under a zone's code, and again under the codes of its units."""

from typing import Any

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.errors import Fault
from cuadre.reading.files.report import Report
from cuadre.reading.storing.keys import other_place

_ENERGY = pl.col("energy_mwh")
# For each table that is booked to the zone: its rows that are, what tells them apart, and their size.
_ZONE_ROWS = {
    "other_energy": (pl.col("kind") == "secondary", [_ENERGY < 0], _ENERGY),
    "secondary_capacity": (pl.lit(True), [pl.col("direction")], pl.col("assigned_mw") * pl.col("minutes")),
    "secondary_shortfalls": (pl.lit(True), [pl.col("kind"), pl.col("direction")], _ENERGY),
}


def check_zones_against_their_units(draft: DraftRun, report: Report) -> None:
    """Equal totals in an hour are the same thing twice. Other overlaps between two files are in doubt."""
    units = draft.scan_input("units").filter(pl.col("zone") != pl.col("unit"))
    members = units.select("unit", "zone").unique().collect()
    for table, (is_booked, item, size) in _ZONE_ROWS.items() if members.height else ():
        rows = draft.scan_input(table).filter(is_booked, size != 0)
        if rows.join(members.lazy(), "unit", how="semi").head(1).collect().is_empty():
            continue
        rows = rows.with_columns(
            item=pl.struct(item).hash(), hour=pl.col("start_utc").dt.truncate("1h"), size=size
        )
        of_units, of_zones = (
            side.sort("source_file", "source_row")
            .group_by("zone", "item", "hour")
            .agg(pl.col("size").sum(), pl.col("source_file", "source_row").first())
            for side in (rows.join(members.lazy(), "unit"), rows.with_columns(zone="unit"))
        )
        joined = of_units.join(of_zones, ["zone", "item", "hour"], suffix="_other")
        both = joined.sort("source_file", "source_row", "hour", "zone").collect()
        is_equal = pl.col("size") == pl.col("size_other")
        report.refuse_rows(both.filter(is_equal), _double)
        doubts = both.filter(~is_equal, pl.col("source_file") != pl.col("source_file_other"))
        for row in doubts.unique("source_file", keep="first", maintain_order=True).iter_rows(named=True):
            message = (
                f"row {row['source_row']} is for a unit of zone {row['zone']}, and {other_place(row)} is for "
                "the zone itself in the same hour. Both count, so check that the zone's leaves the unit out"
            )
            report.note("warning", "possible_double_count", row["source_file"], message, row["source_row"])


def _double(row: dict[str, Any]) -> Fault:
    problem = (
        f"{other_place(row)} gives zone {row['zone']} the same total that its units have in this hour, and "
        "both would be paid. Keep either the zone's rows or the units'"
    )
    return Fault(row["source_file"], problem, row["source_row"])

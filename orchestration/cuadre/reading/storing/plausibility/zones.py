"""Finds regulation that is given under a zone's code, and again under the codes of its units."""

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.storing.keys import PLACE
from cuadre.reading.storing.plausibility.owners import unit_days

# For each table that is booked to the zone: its rows that are, what tells them apart, and their figure.
_ZONE_ROWS = {
    "other_energy": (pl.col("kind").is_in(["secondary", "tracking"]), ["kind"], "energy_mwh"),
    "secondary_capacity": (pl.lit(True), ["direction"], "assigned_mw"),
    "secondary_shortfalls": (pl.lit(True), ["kind", "direction"], "energy_mwh"),
}
_HOUR = ("zone", "item", "hour")
# Figures of one or two decimals are taken to be rounded there, as long as that moves the total this little.
_COARSE_ROUNDING_SHARE = 0.02
_DOUBLE = Message(
    "{source_file_other}, row {source_row_other} gives zone {zone} the same total, within rounding, that "
    "its units have in this period of {date}, and both would count. Keep either the zone's rows or the "
    "units'"
)
_DOUBT = Message(
    "row {source_row} is for a unit of zone {zone}, and {source_file_other}, row {source_row_other} is for "
    "the zone itself in the same period. Both count, so check that the zone's row leaves the unit out"
)


def check_zones_against_their_units(draft: DraftRun, report: Report) -> None:
    """Totals of a period that agree within rounding are the same thing twice. Other overlaps are in doubt."""
    members = (
        unit_days(draft).filter(pl.col("zone") != pl.col("unit")).select("unit", "date", "zone").unique()
    )
    for table, (is_booked, item, figure) in _ZONE_ROWS.items() if members.height else ():
        rows = draft.scan_input(table).filter(is_booked, pl.col(figure) != 0)
        of_zones = rows.filter(pl.col("unit").is_in(members["zone"].unique().implode()))
        of_units = rows.join(members.lazy(), ["unit", "date"])
        if of_zones.head(1).collect().is_empty() or of_units.head(1).collect().is_empty():
            continue
        units = _quarters(of_units, item, figure).collect()
        zones = _quarters(of_zones.with_columns(zone="unit"), item, figure).collect()
        by_quarter, by_hour = (
            _totals(units, zones, "is_upward", "quarter"),
            _totals(units, zones, "is_upward"),
        )
        # A zone's figure may be the net of its units' upward and downward ones.
        net_by_quarter, net_by_hour = _totals(units, zones, "quarter"), _totals(units, zones)
        hours = pl.concat([by_hour, net_by_hour]).filter("has_hourly_rows")
        doubles = pl.concat([by_quarter, net_by_quarter, hours]).filter("agrees").sort(*PLACE, "hour")
        report.refuse_each(doubles.unique(_HOUR, keep="first", maintain_order=True), _DOUBLE)
        overlaps = by_quarter.sort(*PLACE, "hour").unique(
            [*PLACE, "date", "period"], keep="first", maintain_order=True
        )
        for row in overlaps.iter_rows(named=True) if doubles.is_empty() else ():
            name, message = row["source_file"], Message(_DOUBT.template, **row)
            place = {"unit": row["zone"], "delivery_date": row["date"], "period": row["period"]}
            report.note("warning", "zone_and_units_both_count", name, message, row["source_row"], **place)


def _quarters(rows: pl.LazyFrame, item: list[str], figure: str) -> pl.LazyFrame:
    """Each row's part of each quarter-hour, in whole quarters of a kWh or a kW so that sums are exact.

    `step` is the value of the figure's last decimal, and `finest_step` that of a third decimal.
    """
    thousandths = (pl.col(figure) * 1000).cast(pl.Int64)
    is_hourly = pl.col("minutes") == 60
    weight = pl.when(is_hourly & pl.lit(figure == "energy_mwh")).then(1).otherwise(4)
    step = pl.when(thousandths % 100 == 0).then(100).when(thousandths % 10 == 0).then(10).otherwise(1)
    first = pl.col("start_utc").dt.minute() // 15
    return rows.select(
        "zone",
        "date",
        "period",
        *PLACE,
        item=pl.concat_str(item, separator=" "),
        hour=pl.col("start_utc").dt.truncate("1h"),
        quarter=pl.int_ranges(first, first + pl.col("minutes") // 15),
        is_upward=thousandths > 0,
        is_hourly=is_hourly,
        size=thousandths * weight,
        step=step * weight,
        finest_step=weight,
    ).explode("quarter")


def _totals(of_units: pl.DataFrame, of_zones: pl.DataFrame, *by: str) -> pl.DataFrame:
    """Each part of an hour that both sides speak of, with the first row of each and whether they agree."""
    units, zones = (
        side.sort(PLACE)
        .group_by(*_HOUR, *by)
        .agg(
            pl.sum("size", "step", "finest_step"),
            pl.first("date", "period", *PLACE),
            pl.col("is_hourly").any(),
        )
        for side in (of_units, of_zones)
    )
    size, gap = pl.col("size_other").abs(), (pl.col("size") - pl.col("size_other")).abs()
    is_rounding = 2 * gap < pl.col("finest_step") + pl.col("finest_step_other")
    is_coarse_rounding = (2 * gap < pl.col("step") + pl.col("step_other")) & (
        gap <= _COARSE_ROUNDING_SHARE * size
    )
    return units.join(zones, [*_HOUR, *by], suffix="_other").select(
        *_HOUR,
        "date",
        "period",
        "^source_.*$",
        has_hourly_rows=pl.col("is_hourly") | pl.col("is_hourly_other"),
        agrees=(size > 0) & (is_rounding | is_coarse_rounding),
    )

"""Mandatory constraint offers that are absent or short (P.O. 3.2 §4.2, §4.3).

Only days for which the inputs hold both a PDBF and some `day_ahead` offer can show it. Energies are compared
by the hour, and a unit gets one finding a direction for the month.
"""

from datetime import date

import polars as pl

from cuadre.periods import period_start_utc, periods_in_day
from cuadre.rulebook import edition_on
from cuadre.validation.facts.common import unit_days
from cuadre.validation.messages import filled
from cuadre.workspace import Workspace

_EDITION_EXEMPTING_RENEWABLES = "2013"
_MESSAGE = (
    "The mandatory {direction} constraint offer is absent in {absent_hours} h and short in {short_hours} h "
    "of the month, by {quantity} MWh in all; this is the first such hour."
)
_HOUR = pl.col("start_utc").dt.truncate("1h")


def mandatory_offer_findings(workspace: Workspace) -> pl.LazyFrame:
    offers = workspace.scan_result("judged_constraint_offers").filter(pl.col("process") == "day_ahead")
    pdbf = workspace.scan_input("schedules").filter(pl.col("programme") == "PDBF")
    days = offers.select("date").unique().join(pdbf.select("date").unique(), on="date").collect()
    duties = _duties(workspace, pdbf, days["date"].to_list())
    valid = offers.filter(pl.col("status") == "valid")
    shortfalls = pl.concat(
        _shortfalls(duties.lazy(), valid.filter(pl.col("direction") == direction), direction)
        for direction in ("up", "down")
    )
    return shortfalls.with_columns(
        severity=pl.lit("warning"),
        check_id=pl.lit("constraint_offer_mandatory"),
        message=filled(_MESSAGE, shortfalls.collect_schema(), {}),
        reference=pl.lit("P.O. 3.2 §4.2, §4.3"),
    )


def _duties(workspace: Workspace, pdbf: pl.LazyFrame, days: list[date]) -> pl.DataFrame:
    """The energy that each unit had to offer in each hour, `up` and `down`; null where it is not known."""
    hours = pl.LazyFrame(
        [
            (day, hour, period_start_utc(day, hour, 60), edition_on(day, workspace.forced_edition))
            for day in days
            for hour in range(1, periods_in_day(day, 60) + 1)
        ],
        schema={"date": pl.Date, "period": pl.Int32, "hour": pl.Datetime("us"), "edition": pl.String},
        orient="row",
    )
    every_day = workspace.scan_input("units").select("unit").join(hours.select("date").unique(), how="cross")
    units = unit_days(workspace, every_day, ["kind", "max_mw", "priority"]).filter(
        pl.col("kind").is_in(["generation", "import", "pumping"])
    )
    programme = pl.col("energy_mwh").fill_null(0)
    # An absent PDBF row is zero, but a renewable unit's headroom depends on a resource that no input gives.
    renewable = pl.col("priority").eq_missing("renewable")
    headroom = (
        pl.when(pl.col("max_mw").is_not_null()).then(pl.min_horizontal("max_mw", "available_mw")) - programme
    )
    exempt = renewable & (pl.col("edition") == _EDITION_EXEMPTING_RENEWABLES)
    return (
        units.join(hours, on="date")
        .join(_hourly_energy(pdbf), on=["unit", "hour"], how="left")
        .join(_lowest_available(workspace), on=["unit", "hour"], how="left")
        .select(
            "unit",
            "date",
            "period",
            "hour",
            up=pl.when(pl.col("kind") == "pumping")
            .then(-programme)
            .when((pl.col("kind") == "generation") & ~renewable)
            .then(headroom),
            down=pl.when((pl.col("kind") != "pumping") & ~exempt).then(programme),
        )
        .collect(engine="streaming")
    )


def _hourly_energy(rows: pl.LazyFrame) -> pl.LazyFrame:
    """An hour given at both resolutions counts once, by its quarter-hours."""
    hourly = pl.col("minutes") == 60
    return (
        rows.group_by("unit", hour=_HOUR)
        .agg(
            whole=pl.when(hourly).then("energy_mwh").sum(),
            quarters=pl.when(~hourly).then("energy_mwh").sum(),
            minutes=pl.col("minutes").min(),
        )
        .select("unit", "hour", energy_mwh=pl.when(hourly).then("whole").otherwise("quarters"))
    )


def _lowest_available(workspace: Workspace) -> pl.LazyFrame:
    month = workspace.month
    first = pl.col("from_time").clip(lower_bound=month.start_utc).dt.truncate("1h")
    end = pl.col("to_time").clip(upper_bound=month.end_utc)
    return (
        workspace.scan_input("unavailability")
        .filter(pl.col("from_time") < pl.col("to_time"), first < end)
        .select("unit", "available_mw", hour=pl.datetime_ranges(first, end, "1h", closed="left"))
        .explode("hour")
        .group_by("unit", "hour")
        .agg(pl.col("available_mw").min())
    )


def _shortfalls(duties: pl.LazyFrame, offers: pl.LazyFrame, direction: str) -> pl.LazyFrame:
    offered = pl.col("energy_mwh")
    first = pl.col("hour").arg_min()
    return (
        duties.filter(pl.col(direction) > 0)
        .join(_hourly_energy(offers), on=["unit", "hour"], how="left")
        .with_columns(lacking_mwh=pl.col(direction) - offered.fill_null(0))
        .filter(pl.col("lacking_mwh") > 0)
        .group_by("unit")
        .agg(
            delivery_date=pl.col("date").get(first),
            period=pl.col("period").get(first),
            absent_hours=offered.null_count(),
            short_hours=offered.count(),
            quantity=pl.col("lacking_mwh").sum(),
        )
        .with_columns(direction=pl.lit(direction))
    )

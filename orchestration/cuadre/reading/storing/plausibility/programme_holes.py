"""Finds a programme's forgotten cell. An absent period counts as zero, which a running plant rarely was."""

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.storing.facts import TableFacts

_LONGEST_HOLE_MINUTES = 60
_SETTLED_PROGRAMMES = ["PDVP", "PHFC"]
_DAY = ["programme", "unit", "date", "minutes"]
_POWER_MW = pl.col("energy_mwh").abs().cast(pl.Float64) * 60 / pl.col("minutes")
_END_UTC = pl.col("start_utc") + pl.duration(minutes="minutes")


def check_holes_in_programmes(draft: DraftRun, facts: TableFacts, report: Report) -> None:
    """A short hole between two periods with energy, through which the meter ran on. Publishers have none."""
    own = draft.scan_input("schedules").filter(
        pl.col("programme").is_in(_SETTLED_PROGRAMMES), ~pl.col("source_file").is_in(facts.published_files)
    )
    span = pl.col("period").max() - pl.col("period").min() + 1
    days = own.group_by(_DAY).agg(pl.len(), span=span).filter(pl.col("len") < pl.col("span"))
    if (holed := days.collect(engine="streaming")).is_empty():
        return
    absent_minutes = (pl.col("period").shift(-1).over(_DAY) - pl.col("period") - 1) * pl.col("minutes")
    holes = (
        own.join(holed.lazy(), on=_DAY, how="semi")
        .sort(*_DAY, "period")
        .with_columns(
            from_utc=_END_UTC,
            to_utc=pl.col("start_utc").shift(-1),
            around_mw=pl.min_horizontal(_POWER_MW, _POWER_MW.shift(-1)),
        )
        .filter(absent_minutes.is_between(1, _LONGEST_HOLE_MINUTES), pl.col("around_mw") > 0)
        .collect()
    )
    meters = (
        draft.scan_input("meters")
        .join(holes.lazy(), on=["unit", "date"], how="semi")
        .group_by("unit", "date", "start_utc", "minutes")
        .agg(pl.sum("energy_mwh"))
        .select("unit", "date", meter_from="start_utc", meter_to=_END_UTC, meter_mw=_POWER_MW)
    )
    is_within = (pl.col("meter_from") < pl.col("to_utc")) & (pl.col("meter_to") > pl.col("from_utc"))
    found = holes.lazy().join(meters, on=["unit", "date"])
    found = found.filter(is_within, 2 * pl.col("meter_mw") >= pl.col("around_mw"))
    firsts = found.sort("start_utc", "unit", "programme").unique(
        ["unit", "date"], maintain_order=True, keep="first"
    )
    for hole in firsts.collect().iter_rows(named=True):
        place = {"unit": hole["unit"], "delivery_date": hole["date"], "period": hole["period"] + 1}
        message = Message(
            "the {programme} of {unit} has no figure for period {period} of {day}, so it is taken as zero, "
            "although the meter ran on. Give that period's energy, or a zero if it was one",
            programme=hole["programme"],
            unit=hole["unit"],
            period=place["period"],
            day=hole["date"],
        )
        report.note("warning", "programme_hole", hole["source_file"], message, hole["source_row"], **place)

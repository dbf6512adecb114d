"""Figures that a unit's power could never give. Nearly always they are in kWh or kW, and do not say so."""

from collections.abc import Mapping

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.files.report import Report, Row
from cuadre.reading.storing.facts import BOUNDED_FIGURES, TableFacts

# No overload, and no swing from full pumping to full output, comes near this many times a unit's power.
REFUSED_TIMES = 10
DOUBTED_TIMES = 2
_DOUBTED_TABLES = ("meters", "schedules")
# Above the highest demand that the peninsula has ever had. It bounds a unit whose power is not given.
_SYSTEM_MW = 50_000


def check_against_power(
    draft: DraftRun, facts: Mapping[str, TableFacts], rated_mw: Mapping[str, float], report: Report
) -> None:
    for table, columns in BOUNDED_FIGURES.items():
        times = DOUBTED_TIMES if table in _DOUBTED_TABLES else REFUSED_TIMES
        peaks = facts[table].peak_mw.items()
        units = [
            u for u, peak_mw in peaks if peak_mw > (times * rated_mw[u] if u in rated_mw else _SYSTEM_MW)
        ]
        for column in columns if units else ():
            rows = draft.scan_input(table).filter(
                pl.col("unit").is_in(units), ~pl.col("source_file").is_in(facts[table].published_files)
            )
            _report(draft, column, _worst(table, rows, column, rated_mw, times), report)


def unit_ratings(draft: DraftRun, facts: Mapping[str, TableFacts]) -> dict[str, float]:
    """A generic unit has no plant. Red Eléctrica lists most retailers with a token 0.1 or 1 MW."""
    power, kind = pl.col("max_mw").abs(), pl.col("kind")
    is_token = (kind == "demand") & (
        (power <= 1) | pl.col("source_file").is_in(facts["units"].published_files)
    )
    units = draft.scan_input("units").filter(power > 0, kind != "generic", ~is_token)
    return dict(units.group_by("unit").agg(power.max().cast(pl.Float64)).collect().iter_rows())


def _report(draft: DraftRun, column: str, worst: pl.LazyFrame, report: Report) -> None:
    is_power = column.endswith("_mw")
    for row in worst.sort("source_file").collect().iter_rows(named=True):
        name = row["source_file"]
        settings = draft.settings.reading.of_file(name)
        if settings.power_unit if is_power else settings.energy_unit:
            continue
        if row["is_beyond"]:
            value = f"{row['figure'].normalize():f}"
            report.refuse(Fault(name, _refusal(row, is_power), row["source_row"], column, value))
        else:
            report.note(
                "warning", "beyond_unit_power", name, _doubt(row), row["source_row"], unit=row["unit"]
            )


def _worst(
    table: str, rows: pl.LazyFrame, column: str, rated_mw: Mapping[str, float], most_times: int
) -> pl.LazyFrame:
    """One row for each file that has figures beyond `most_times` their unit's power."""
    if table == "other_energy":
        rows = rows.filter(~pl.col("kind").is_in(["secondary", "tracking"]))  # These are a whole zone's.
    hours = pl.col("minutes") / 60 if column.endswith("_mwh") else 1
    mean = pl.col(column).cast(pl.Float64).abs() / hours
    rated = pl.col("unit").replace_strict(rated_mw, default=None, return_dtype=pl.Float64)
    rows = rows.filter(mean > (most_times * rated).fill_null(_SYSTEM_MW))
    rows = rows.with_columns(figure=column, mean_mw=mean, rated_mw=rated).with_columns(
        is_beyond=mean > (REFUSED_TIMES * rated).fill_null(_SYSTEM_MW),
        times=mean / rated.fill_null(_SYSTEM_MW),
    )
    ordered = rows.sort(
        "is_beyond", "times", "source_row", "start_utc", descending=[True, True, False, False]
    )
    worst = pl.col("source_row", "unit", "figure", "mean_mw", "rated_mw", "times", "is_beyond").first()
    return ordered.group_by("source_file").agg(pl.len(), worst)


def _comparison(row: Row) -> Message:
    bound = (
        Message("the whole system takes less")
        if row["rated_mw"] is None
        else Message("its max_mw is {rated_mw:,g}", rated_mw=row["rated_mw"])
    )
    more = (
        Message(" ({count:,} figures of this file are too large)", count=row["len"]) if row["len"] > 1 else ""
    )
    return (
        Message(
            "a mean power of {mean_mw:,.0f} MW for {unit}, but {bound}",
            mean_mw=row["mean_mw"],
            unit=row["unit"],
            bound=bound,
        )
        + more
    )


def _refusal(row: Row, is_power: bool) -> Message:
    setting, hour = ("power_unit", "") if is_power else ("energy_unit", "h")
    likely = f"{'W' if row['times'] > 1000 * DOUBTED_TIMES else 'kW'}{hour}"
    return Message(
        "this is {comparison}. It looks like {likely}. If it is a slip, correct it or the unit's max_mw; if "
        'it is right, set {setting} to "{right}". If the file is in {likely}, {paste}',
        comparison=_comparison(row),
        likely=likely,
        setting=setting,
        right="MW" + hour,
        paste=setting_to_paste(row["source_file"], **{setting: likely}),
    )


def _doubt(row: Row) -> Message:
    return Message(
        "row {row} is {comparison}. It was read as it stands. If the figures are mean power and not energy, "
        "{paste}",
        row=row["source_row"],
        comparison=_comparison(row),
        paste=setting_to_paste(row["source_file"], energy_unit="MW"),
    )

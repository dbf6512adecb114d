"""Energy of which the units table does not say whose it is (P.O. 14.1 §3.2). A guess would misplace money."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.services import service
from cuadre.messages import Message
from cuadre.reading.files.report import Report, Row
from cuadre.reading.storing.facts import TableFacts
from cuadre.reading.storing.keys import PLACE
from cuadre.reading.storing.switches import is_switched_on

_MEASURES = ("meters", "telemetry_quarters")
_POSITIONS = ("schedules", "redispatches", "tertiary_activations", "other_energy")
_ZONE_TABLES = ("secondary_capacity", "secondary_shortfalls", "other_energy")
_WHOLE_SYSTEM_FORMATS = ("OMIE ", "REE I90", "REE p48")
_SEVERAL_BRPS = Message(
    "on {date} zone {zone} has several BRPs: {brp} for {unit}, and {brp_other} for {unit_other} "
    "({source_file_other}, row {source_row_other}). A zone's holder is the BRP of all its units (P.O. 14.1 "
    "§3.2), and an empty brp means the participant. Put the holder's code in the column brp for every unit "
    "of {zone}"
)
_EITHER_BRP = Message(
    "{unit} has a representative and no BRP, and this month books lines to its BRP. The law allows either "
    "party (P.O. 14.1 §3.2). Put {representative} or {participant} in the column brp, or add your "
    "settlement zip from Red Eléctrica, which says it"
)


def check_owners(
    draft: DraftRun, facts: Mapping[str, TableFacts], format_of: Callable[[str], str], report: Report
) -> None:
    """`format_of` gives the format that a file or sheet was read as."""
    units = unit_days(draft)
    report.refuse_each(_zones_of_several_brps(draft, units, facts["units"].published_files), _SEVERAL_BRPS)
    report.refuse_each(_units_of_either_brp(draft, units), _EITHER_BRP)
    for table in ("schedules", "meters") if draft.settings.scope == "portfolio" else ():
        published = facts[table].published_files
        of_the_system = [name for name in published if format_of(name).startswith(_WHOLE_SYSTEM_FORMATS)]
        report.refuse_each(_unlisted_codes(draft, units, table, of_the_system), partial(_unlisted, table))


def unit_days(draft: DraftRun) -> pl.DataFrame:
    """One row for each row of `units` and each `date` on which it holds."""
    day = pl.col("date")
    days = pl.LazyFrame({"date": draft.month.days})
    holds = day.is_between(pl.col("valid_from").fill_null(day), pl.col("valid_to").fill_null(day))
    return draft.scan_input("units").join(days, how="cross").filter(holds).collect()


def _zones_of_several_brps(draft: DraftRun, units: pl.DataFrame, published: Collection[str]) -> pl.DataFrame:
    """For each such zone, a unit beside the zone's first one, whose BRP is another."""
    members = (
        units.drop_nulls("zone").with_columns(brp=pl.coalesce("brp", "participant")).sort(*PLACE, "date")
    )
    first = pl.col("unit", "brp", *PLACE).first().over("zone", "date").name.suffix("_other")
    strays = members.with_columns(first).filter(pl.col("brp") != pl.col("brp_other"))
    if strays.is_empty():
        return strays
    # REE's list has every zone of the system, and no BRPs. Of those, only the user's own zones matter.
    in_use = _codes_in(draft, *_MEASURES, *_ZONE_TABLES, kinds=("secondary", "tracking"))
    is_own = ~pl.col("source_file").is_in(list(published))
    zones = members.filter(is_own | pl.col("unit").is_in(in_use) | pl.col("zone").is_in(in_use))
    strays = strays.join(zones, "zone", how="semi", maintain_order="left")
    return strays.unique("zone", keep="first", maintain_order=True)


def _units_of_either_brp(draft: DraftRun, units: pl.DataFrame) -> pl.DataFrame:
    """The units that have a representative and no BRP, and that count in some line of their BRP."""
    unsaid = units.filter(
        pl.col("brp").is_null(),
        pl.col("representative") != pl.col("participant"),
        pl.col("kind") != "generic",
    )
    if unsaid.is_empty():
        return unsaid
    if any(is_switched_on(draft, service(code)) for code in ("imbalance", "shared_costs")):
        counts = pl.col("unit").is_in(_codes_in(draft, *_MEASURES, *_POSITIONS))
    else:
        # Outside a zone, the tertiary and RR energy of a BRP's units is checked together.
        balancing = _codes_in(draft, "tertiary_activations", "other_energy", kinds=("rr",))
        measured = _codes_in(draft, *_MEASURES)
        counts = pl.col("zone").is_null() & pl.col("unit").is_in(list({*balancing} & {*measured}))
    return unsaid.filter(counts).sort(PLACE).unique(PLACE, keep="first", maintain_order=True)


def _codes_in(draft: DraftRun, *tables: str, kinds: Collection[str] = ()) -> list[str]:
    """The codes that have rows in the month. Of `other_energy` only `kinds` count, if any are given."""
    codes: set[str] = set()
    for table in filter(draft.input_paths, tables):
        rows = draft.scan_input(table).filter(pl.col("start_utc") >= draft.month.start_utc)
        rows = rows.filter(pl.col("kind").is_in(list(kinds))) if kinds and table == "other_energy" else rows
        codes.update(rows.select("unit").unique().collect(engine="streaming")["unit"])
    return sorted(codes)


def _unlisted_codes(draft: DraftRun, units: pl.DataFrame, table: str, passed_over: list[str]) -> pl.DataFrame:
    """Each code's first row on a day on which no row of `units` holds for it."""
    listed = draft.scan_input("units").select("unit").unique().collect()["unit"]
    day_counts = units.group_by("unit").agg(pl.col("date").n_unique())
    always_listed = day_counts.filter(pl.col("date") == len(draft.month.days))["unit"]
    is_listed = pl.col("unit").is_in(listed.implode())
    rows = draft.scan_input(table).filter(
        pl.col("date") >= draft.month.first_day,
        ~pl.col("unit").is_in(always_listed.implode()),
        ~pl.col("source_file").is_in(passed_over),
        # A sheet may go on with zeros after a unit has left.
        ~is_listed | (pl.col("energy_mwh") != 0),
    )
    rows = rows.join(units.lazy(), ["unit", "date"], how="anti").sort("date", *PLACE)
    alike = {code.upper(): code for code in listed}
    return (
        rows.group_by("unit")
        .agg(pl.col("date", *PLACE).first())
        .with_columns(
            is_listed=is_listed,
            alike=pl.col("unit")
            .str.to_uppercase()
            .replace_strict(alike, default=None, return_dtype=pl.String),
        )
        .sort(*PLACE, "unit")
        .collect()
    )


def _unlisted(table: str, row: Row) -> Message:
    figure = Message("a meter") if table == "meters" else Message("a programme")
    if row["is_listed"]:
        cause, remedy = (
            Message("none of its rows in the units table holds that day"),
            Message("Correct valid_from or valid_to"),
        )
    elif row["alike"]:
        cause, remedy = (
            Message("the units table spells it {alike}", alike=row["alike"]),
            Message("Write the code alike in both"),
        )
    else:
        cause, remedy = Message("no row in the units table"), Message("Give it a row there, with its BRP")
    return Message(
        "{unit} has {figure} on {date}, but {cause}, so its BRP's figures would leave it out. {remedy}. If "
        "the unit is not yours, take its rows out of this file",
        unit=row["unit"],
        figure=figure,
        date=row["date"],
        cause=cause,
        remedy=remedy,
    )

"""Finds meters that fit the programme far better a period earlier or later, or a thousand times smaller.

Only the periods in which the programme differs from its neighbour can tell. A plant that starts late misses
its rises, but a file whose times are wrong misses the rises and the falls alike, so both are asked for.
"""

import math
from collections.abc import Collection
from datetime import timedelta
from functools import partial

import numpy as np
import polars as pl
from numpy.typing import NDArray

from cuadre.core.draft import DraftRun
from cuadre.core.settings.reading import setting_to_paste
from cuadre.core.tables import input_tables
from cuadre.errors import Fault
from cuadre.messages import Message, plural
from cuadre.reading.files.report import Report, Row
from cuadre.reading.storing.facts import TableFacts

# In minutes, from a meter's period to the programme that it may fit. UTC is an hour or two behind Madrid.
_SHIFTS = (-15, 15, -60, 60, 120)
_TIMES_BETTER = 3
# How many rises, and how many falls, the shifted meters must follow.
_REFUSED_CHANGES, _DOUBTED_CHANGES = 4, 2
_FEWEST_THOUSANDFOLD = 3
# A file's fault shows in any of its units, so a large month is judged on some, and one of each file.
_MOST_UNITS = 60
_MARGIN = timedelta(days=2)
_QUARTER = timedelta(minutes=15)


def check_meters_against_programme(draft: DraftRun, facts: TableFacts, report: Report) -> None:
    meters = _beside_their_programme(draft, facts.published_files)
    if meters.is_empty():
        return
    _check_thousandfold(draft, meters, report)
    shifts = _shifts(meters, "source_file", "unit")
    names = shifts["source_file"].unique()
    # Only "start" vouches for the rows as they were read. "end" should have moved them.
    stated = [name for name in names if draft.settings.reading.of_file(name).period_times == "start"]
    shifts = shifts.filter(~pl.col("source_file").is_in(stated))
    is_refused = pl.col("changes") >= _REFUSED_CHANGES
    # Files of a day each may show too little one by one.
    refused = _best(shifts, "source_file").filter(is_refused)
    refused = refused if refused.height else _best(shifts).filter(is_refused)
    for row in refused.iter_rows(named=True):
        report.refuse(Fault(row["source_file"], _problem(row, facts.timed_files, Message("the meters"))))
    for row in _best(shifts, "unit").iter_rows(named=True) if refused.is_empty() else ():
        message = _problem(
            row,
            facts.timed_files,
            Message("the meters of {unit}", unit=row["unit"]),
            Message("They were read as they stand. "),
        )
        report.note("warning", "meters_may_be_shifted", row["source_file"], message, unit=row["unit"])


def _problem(row: Row, timed_files: Collection[str], meters: Message, outcome: str = "") -> Message:
    shift = row["shift"]
    if count := row["file_count"] - 1:
        meters += plural(
            ", here and in {count:,} other file,", ", here and in {count:,} other files,", count=count
        )
    when = (
        Message("{minutes} minutes earlier", minutes=abs(shift))
        if shift < 0
        else Message("{minutes} minutes later", minutes=shift)
    )
    fit = Message(
        "{meters} fit the programme of {when} far better than their own: where it changes, they miss it by "
        "{shifted_miss_mwh:,.1f} MWh instead of {miss_mwh:,.1f}. ",
        meters=meters,
        when=when,
        shifted_miss_mwh=row["shifted_miss_mwh"],
        miss_mwh=row["miss_mwh"],
    )
    return fit + outcome + _remedy(row, row["source_file"] in timed_files)


def _remedy(row: Row, is_timed: bool) -> Message:
    paste = partial(setting_to_paste, row["source_file"])
    as_they_are = Message("If they are right, {paste}", paste=paste(period_times="start"))
    if not is_timed:
        return Message("Check their numbers: period 1 is the one that starts at midnight. ") + as_they_are
    if row["shift"] == -row["minutes"]:
        guess = Message("If each time marks the end of its period, {paste}", paste=paste(period_times="end"))
    elif row["shift"] >= 60:
        guess = Message("If they are in UTC, {paste}", paste=paste(time_zone="UTC"))
    else:
        return Message("Check their times. ") + as_they_are
    return Message('If the times are right, set period_times to "start". ') + guess


def _beside_their_programme(draft: DraftRun, published: Collection[str]) -> pl.DataFrame:
    """Each meter with `energy`, and with the programme at each shift in a column of that number."""
    if draft.scan_input("schedules").head(1).collect().is_empty():
        return pl.DataFrame()
    own = draft.scan_input("meters").filter(~pl.col("source_file").is_in(list(published)))
    own = own.with_columns(pl.col("energy_mwh") + pl.col("surplus_mwh").fill_null(0))
    holders = own.select("source_file", "unit").unique().collect(engine="streaming")
    if holders.is_empty():
        return pl.DataFrame()
    units = holders["unit"].unique().sort()
    spread = pl.col("unit").is_in(units.gather_every(math.ceil(len(units) / _MOST_UNITS)).implode())
    stands_in = (~spread.any() & (pl.col("unit") == pl.col("unit").min())).over("source_file")
    units = holders.filter(spread | stands_in)["unit"].unique().sort()
    rows = _whole_meters(_placed(draft, own, units, "source_file", "source_row", "unit", "tariff"))
    quarters = _last_programme(draft, units)
    hours = quarters + np.roll(quarters, -1, 1) + np.roll(quarters, -2, 1) + np.roll(quarters, -3, 1)
    programme = np.concatenate([quarters, hours]).ravel()
    at = rows["at"].to_numpy() + (rows["minutes"] == 60).to_numpy() * quarters.size
    shifted = (
        pl.Series(str(shift), programme[at + shift // 15], nan_to_null=True) for shift in (0, *_SHIFTS)
    )
    return rows.with_columns(shifted).drop_nulls("0")


def _whole_meters(rows: pl.DataFrame) -> pl.DataFrame:
    """A unit's tariffs add up to what its programme is for. The sum goes under its first row."""
    if rows["tariff"].null_count() == rows.height:
        return rows
    first = pl.first("source_file", "source_row", "unit")
    ordered = rows.sort("source_file", "source_row")
    return ordered.group_by("at", "minutes", maintain_order=True).agg(first, pl.sum("energy"))


def _placed(draft: DraftRun, rows: pl.LazyFrame, units: pl.Series, *columns: str) -> pl.DataFrame:
    """`at` is a row's place in a grid of the units by the quarter-hours of the month and its margins."""
    quarter = (pl.col("start_utc") - (draft.month.start_utc - _MARGIN)).dt.total_minutes() // 15
    unit = pl.col("unit").cast(pl.Enum(units)).to_physical().cast(pl.Int64)
    energy = pl.col("energy_mwh").cast(pl.Float64)
    rows = rows.filter(pl.col("unit").is_in(units.implode()))
    return rows.select(*columns, "minutes", energy=energy, at=unit * _width(draft) + quarter).collect()


def _width(draft: DraftRun) -> int:
    return (draft.month.end_utc - draft.month.start_utc + 2 * _MARGIN) // _QUARTER


def _last_programme(draft: DraftRun, units: pl.Series) -> NDArray[np.float64]:
    """Each quarter-hour's energy in the last programme that has its unit's day; NaN where none has."""
    programmes = list(input_tables()["schedules"].columns["programme"].words)
    rows = _placed(draft, draft.scan_input("schedules"), units, "programme", "period")
    rank = pl.col("programme").cast(pl.Enum(programmes)).to_physical()
    rows = rows.with_columns(
        rank=rank, day_at=pl.col("at") - (pl.col("period") - 1) * pl.col("minutes") // 15
    )
    rows = rows.filter(pl.col("rank") == pl.col("rank").max().over("day_at"))
    grid = np.full(len(units) * _width(draft), np.nan)
    grid[rows["day_at"].unique().to_numpy()[:, None] + np.arange(96)] = 0
    for (minutes,), some in rows.partition_by("minutes", as_dict=True).items():
        for quarter in range(minutes // 15):
            grid[some["at"].to_numpy() + quarter] = some["energy"].to_numpy() * 15 / minutes
    return grid.reshape(len(units), -1)


def _shifts(meters: pl.DataFrame, *by: str) -> pl.DataFrame:
    """For each shift, how the meters do in the periods that can tell."""

    def of(shift: int) -> pl.LazyFrame:
        own, other = pl.col("0"), pl.col(str(shift))
        miss, shifted_miss = (pl.col("energy") - own).abs(), (pl.col("energy") - other).abs()
        follows = _TIMES_BETTER * shifted_miss < miss
        changing = meters.lazy().filter((own - other).abs() > 0.001, shift % pl.col("minutes") == 0)
        # Whole kWh, so that the sums do not depend on the order in which they are added.
        sums = changing.group_by(*by, "minutes").agg(
            rises=(follows & (own > other)).sum(),
            falls=(follows & (own < other)).sum(),
            miss_kwh=(miss * 1000).round().sum(),
            shifted_miss_kwh=(shifted_miss * 1000).round().sum(),
        )
        return sums.with_columns(shift=pl.lit(shift, pl.Int32))

    return pl.concat(map(of, _SHIFTS)).collect()


def _best(shifts: pl.DataFrame, *by: str) -> pl.DataFrame:
    """The shift that fits each group best, for the groups that it fits far better than none."""
    sums = shifts.group_by(*by, "minutes", "shift").agg(
        *(pl.col(name).min() for name in ("source_file", "unit") if name not in by),
        file_count=pl.col("source_file").n_unique(),
        changes=pl.min_horizontal(pl.col("rises").sum(), pl.col("falls").sum()),
        miss_mwh=pl.col("miss_kwh").sum() / 1000,
        shifted_miss_mwh=pl.col("shifted_miss_kwh").sum() / 1000,
    )
    share = pl.col("shifted_miss_mwh") / pl.col("miss_mwh")
    fitting = sums.filter(share < 1 / _TIMES_BETTER, pl.col("changes") >= _DOUBTED_CHANGES)
    ordered = fitting.sort(*by, share, "shift", "minutes")
    return ordered.unique(by, keep="first", maintain_order=True) if by else ordered.head(1)


def _check_thousandfold(draft: DraftRun, meters: pl.DataFrame, report: Report) -> None:
    """It finds kWh where the unit's power is not given."""
    is_thousandfold = (pl.col("energy") / pl.col("0")).is_between(500, 2000)
    files = meters.filter(pl.col("energy") != 0, pl.col("0") != 0).group_by("source_file")
    counts = files.agg(
        pl.len(), count=is_thousandfold.sum(), row=pl.col("source_row").filter(is_thousandfold).min()
    )
    found = counts.filter(2 * pl.col("count") > pl.col("len"), pl.col("count") >= _FEWEST_THOUSANDFOLD)
    for name, _, count, row in found.sort("source_file").iter_rows():
        if draft.settings.reading.of_file(name).energy_unit is None:
            problem = Message(
                "this meter and {count:,} others are about a thousand times their programme, so they look "
                'like kWh. If they are right, set energy_unit to "MWh". If the file is in kWh, {paste}',
                count=count - 1,
                paste=setting_to_paste(name, energy_unit="kWh"),
            )
            report.refuse(Fault(name, problem, row))

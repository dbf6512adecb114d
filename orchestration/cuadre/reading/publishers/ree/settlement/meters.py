"""Reads `medperqh` and `medperup`: demand's meters and losses, which add up to the measure at busbars.

They also give the losses of exports.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from itertools import product

import polars as pl

from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.joining import Joining, pieces_by_file
from cuadre.reading.publishers.common.markets import MOST_HOURS
from cuadre.reading.publishers.common.values import Period, Value
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, Schema, latest
from cuadre.reading.publishers.ree.settlement.prices import PERIOD_SCHEMA
from cuadre.reading.publishers.ree.settlement.series import period_in, values_of_a_day

_METER, _LOSSES = "MED_CLE", "PER_CLE"
_EXPORTED, _EXPORT_LOSSES = "PRF_EXP", "PER_EXP"
# The columns that each concept adds to. An export's programme is among the user's own.
_COLUMNS_OF = {
    _METER: ("settled_mwh", "metered_mwh"),
    _LOSSES: ("settled_mwh",),
    _EXPORT_LOSSES: ("export_losses_mwh",),
    _EXPORTED: (),
}
_FIGURES = ("settled_mwh", "metered_mwh", "export_losses_mwh")
_KWH = Decimal("0.001")
# Each of an hour's quarters is rounded to the kWh.
_LEEWAY_MWH = 2 * _KWH
_HOURLY_LAYOUT = "unit;date;tariff;voltage;concept;" + ";".join(f"H{n}" for n in range(1, MOST_HOURS + 1))
_HOUR = ("unit", "date", "hour")

# A unit, what tells its series apart, the series' concept, and one of its values.
_Reading = tuple[str, str, str, Value]
# By unit and concept, then by tariff and period.
_Series = dict[tuple[str, str], dict[tuple[str, Period], Value]]


def _quarterly_readings(member: Member) -> Iterator[_Reading]:
    for row, cells in member.rows("unit;date;hour;quarter;tariff;concept;MWh", needed=6):
        unit, day, hour, quarter, tariff, concept, text = cells
        if text and (period := period_in(member, row, day, hour, quarter)):
            figure = member.figure(text, row, "MWh") or Decimal(0)
            yield unit, tariff, concept, Value(period, figure, row, text)


def _hourly_readings(member: Member) -> Iterator[_Reading]:
    for row, (unit, written, tariff, voltage, concept, *cells) in member.rows(_HOURLY_LAYOUT, needed=6):
        if day := member.day(written, row):
            for value in values_of_a_day(member, row, day, cells):
                yield unit, f"{tariff} {voltage}", concept, value


def read_meters(member: Member) -> Iterator[Piece]:
    readings = _quarterly_readings(member) if member.kind == "medperqh" else _hourly_readings(member)
    log = member.log
    series: _Series = defaultdict(dict)
    for unit, tariff, concept, value in readings:
        first = series[unit, concept.upper()].setdefault((tariff, value.period), value)
        if not unit:
            log.fault("expected a unit's code", value.row, "unit", "")
        elif first is not value:
            log.fault(f"row {first.row} is of the same unit, period, tariff and concept", value.row)
    unread = {unit: concept for unit, concept in series if concept not in _COLUMNS_OF}
    for unit, concept in unread.items():
        message = (
            f"The measures of {unit} are not read: they include the concept {concept}, and only "
            f"{', '.join(_COLUMNS_OF)} are known. Give its meters in a table of your own."
        )
        log.note("warning", "not_read", message, unit=unit)
    sums: dict[tuple[object, ...], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    first_rows: dict[tuple[object, ...], int] = {}
    for (unit, concept), values in series.items():
        # REE's model does not give the sign, but over a month both meters and losses are consumption.
        sign = -1 if sum(value.figure for value in values.values()) > 0 else 1
        for value, column in product(values.values(), () if unit in unread else _COLUMNS_OF[concept]):
            key = (unit, *value.period)
            sums[key][column] += sign * value.figure
            first_rows[key] = min(first_rows.get(key, value.row), value.row)
    for lone in _unmetered(member, series):
        sums.pop(lone, None)
    rows = [
        (*key, *(_in_kwh(figures.get(column)) for column in _FIGURES), first_rows[key])
        for key, figures in sums.items()
    ]
    schema: Schema = {"unit": pl.String, **PERIOD_SCHEMA, **dict.fromkeys(_FIGURES, FIGURE)}
    yield member.part("operator_meters", schema, rows)


def _in_kwh(energy_mwh: Decimal | None) -> Decimal | None:
    return None if energy_mwh is None else energy_mwh.quantize(_KWH, ROUND_HALF_UP)


def _unmetered(member: Member, series: _Series) -> list[tuple[object, ...]]:
    """The periods that have losses with no meter behind them, whose sum would be far too small."""
    lone = [
        (unit, value)
        for (unit, concept), values in series.items()
        for key, value in values.items()
        if concept == _LOSSES and value.figure and key not in series.get((unit, _METER), ())
    ]
    if lone:
        message = (
            f"{len(lone):,} figures of losses have no meter beside them, so their periods have no measure."
        )
        member.log.note("warning", "not_read", message, unit=lone[0][0], source_row=lone[0][1].row)
    return [(unit, *value.period) for unit, value in lone]


def operator_meters(joining: Joining) -> pl.DataFrame | None:
    """By the quarter-hour on the days that REE gives so, and by the hour on the rest."""
    frames = [latest(joining, kind, "unit", "date") for kind in ("medperqh", "medperup")]
    if not (given := [frame for frame in frames if frame is not None]):
        return None
    return pl.concat(given).filter(pl.col("minutes") == pl.min("minutes").over("unit", "date"))


def meter_pieces(joining: Joining, theirs: pl.DataFrame) -> Iterator[Piece]:
    """The user's own meter stands, since it is the ground for a claim. REE's fills in what the user lacks."""
    yield from pieces_by_file("export_losses", theirs.drop_nulls("export_losses_mwh"))
    theirs = theirs.drop_nulls("settled_mwh")
    yield from pieces_by_file("operator_meters", theirs)
    hour = ((pl.col("period") - 1) * pl.col("minutes") // 60).alias("hour")
    own = (
        joining.stores["meters"]
        .rows_so_far()
        .filter(pl.col("unit").is_in(theirs["unit"].unique().implode()))
        .unique(["unit", "tariff", *PERIOD_SCHEMA])
        .group_by("unit", *PERIOD_SCHEMA)
        .agg(own_mwh=pl.sum("energy_mwh"))
        .with_columns(hour)
        .collect()
    )
    own_hours = own.filter(minutes=60).select(*_HOUR, "own_mwh")
    rows = theirs.with_columns(hour).join(own_hours, _HOUR, how="left")
    # REE's quarters give the detail of a user's hour only if they add up to it, with or without their losses.
    apart = ((pl.col("own_mwh") - pl.sum(name).over(_HOUR)).abs() for name in ("settled_mwh", "metered_mwh"))
    rows = rows.filter(pl.col("own_mwh").is_null() | (pl.min_horizontal(apart) <= _LEEWAY_MWH))
    rows = rows.join(own, ["unit", *PERIOD_SCHEMA], how="anti")
    rows = rows.join(own.with_columns(minutes=pl.lit(60, pl.Int32)), [*_HOUR, "minutes"], how="anti")
    filling = rows.select("unit", *PERIOD_SCHEMA, "source_file", "source_row", energy_mwh="settled_mwh")
    yield from pieces_by_file("meters", filling.sort("unit", "date", "period"))

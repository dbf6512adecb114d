"""Reads `medperqh` and `medperup`: demand's meters and losses, which add up to the measure at busbars.

They also give the losses of exports.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.common.markets import MOST_HOURS
from cuadre.reading.publishers.common.values import PERIOD_SCHEMA, Value
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, Schema, latest
from cuadre.reading.publishers.ree.settlement.series import period_in, values_of_a_day

_METER, _LOSSES = "MED_CLE", "PER_CLE"
_EXPORTED, _EXPORT_LOSSES = "PRF_EXP", "PER_EXP"
# An export's programme is among the user's own, so it is known and not read.
_CONCEPTS = (_METER, _LOSSES, _EXPORT_LOSSES, _EXPORTED)
_FIGURES = {
    "settled_mwh": (_METER, _LOSSES),
    "metered_mwh": (_METER,),
    "export_losses_mwh": (_EXPORT_LOSSES,),
}
# Each of an hour's quarters is rounded to the kWh.
_LEEWAY_MWH = Decimal("0.002")
_HOURLY_LAYOUT = Message("unit;date;tariff;voltage;concept;") + ";".join(
    f"H{n}" for n in range(1, MOST_HOURS + 1)
)
_PERIOD, _HOUR = ("unit", *PERIOD_SCHEMA), ("unit", "date", "hour")

# A unit, what tells its series apart, the series' concept, and one of its values.
_Reading = tuple[str, str, str, Value]
_READING: Schema = {**dict.fromkeys(("unit", "tariff", "concept"), pl.String), **PERIOD_SCHEMA, "mwh": FIGURE}


def _quarterly_readings(member: Member) -> Iterator[_Reading]:
    for row, cells in member.rows(Message("unit;date;hour;quarter;tariff;concept;MWh"), needed=6):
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
    values: dict[tuple[object, ...], Value] = {}
    for unit, tariff, concept, value in readings:
        first = values.setdefault((unit, tariff, concept.upper(), *value.period), value)
        if not unit:
            log.fault(Message("expected a unit's code"), value.row, Message("unit"), "")
        elif first is not value:
            problem = Message("row {row} is of the same unit, period, tariff and concept", row=first.row)
            log.fault(problem, value.row)
    piece = member.part("operator_meters", _READING, [(*key, v.figure, v.row) for key, v in values.items()])
    unread = (
        piece.rows()
        .filter(~pl.col("concept").is_in(_CONCEPTS))
        .unique("unit", keep="first", maintain_order=True)
    )
    for unit, concept, row in unread.select("unit", "concept", "source_row").rows():
        message = Message(
            "The measures of {unit} are not read: they include the concept {concept}, and only {known} are "
            "known. Give its meters in a table of your own.",
            unit=unit,
            concept=concept,
            known=", ".join(_CONCEPTS),
        )
        log.note("warning", "not_read", message, unit=unit, source_row=row)
    # REE's model does not give the sign, but over a month both meters and losses are consumption.
    sign = pl.when(pl.sum("mwh").over("unit", "concept") > 0).then(-1).otherwise(1)
    rows = _metered(log, piece.rows().with_columns(pl.col("mwh") * sign))
    rows = rows.filter(~pl.col("unit").is_in(list(unread["unit"])), pl.col("concept") != _EXPORTED)
    parts = {name: pl.col("mwh").filter(pl.col("concept").is_in(of)) for name, of in _FIGURES.items()}
    sums = {name: pl.when(part.len() > 0).then(part.sum()) for name, part in parts.items()}
    rows = rows.group_by(*_PERIOD, "party", "run", maintain_order=True).agg(pl.min("source_row"), **sums)
    yield replace(piece, frame=rows.with_columns(pl.col(*sums).round(3, mode="half_away_from_zero")))


def _metered(log: FileLog, rows: pl.DataFrame) -> pl.DataFrame:
    """Without the periods that have losses with no meter behind them, whose sum would be far too small."""
    losses = rows.filter(pl.col("mwh") != 0, concept=_LOSSES)
    lone = losses.join(rows.filter(concept=_METER), [*_PERIOD, "tariff"], how="anti", maintain_order="left")
    if lone.height:
        message = Message(
            "{count:,} figures of losses have no meter beside them, so their periods have no measure.",
            count=lone.height,
        )
        log.note("warning", "not_read", message, unit=lone["unit"][0], source_row=lone["source_row"][0])
    return rows.join(lone, _PERIOD, how="anti", maintain_order="left")


def operator_meters(joining: Joining) -> pl.DataFrame | None:
    """By the quarter-hour on the days that REE gives so, and by the hour on the rest."""
    frames = [latest(joining, kind, "unit", "date") for kind in ("medperqh", "medperup")]
    if not (given := [frame for frame in frames if frame is not None]):
        return None
    return pl.concat(given).filter(pl.col("minutes") == pl.min("minutes").over("unit", "date"))


def add_meters(joining: Joining, theirs: pl.DataFrame) -> None:
    """The user's own meter stands, since it is the ground for a claim. REE's fills in what the user lacks."""
    joining.add("export_losses", theirs.drop_nulls("export_losses_mwh"))
    theirs = theirs.drop_nulls("settled_mwh")
    joining.add("operator_meters", theirs)
    hour = ((pl.col("period") - 1) * pl.col("minutes") // 60).alias("hour")
    own = (
        joining.stores["meters"]
        .rows_so_far()
        .filter(pl.col("unit").is_in(theirs["unit"].unique().implode()))
        .unique(["unit", "tariff", *PERIOD_SCHEMA])
        .group_by(_PERIOD)
        .agg(own_mwh=pl.sum("energy_mwh"))
        .with_columns(hour)
        .collect()
    )
    own_hours = own.filter(minutes=60).select(*_HOUR, "own_mwh")
    rows = theirs.with_columns(hour).join(own_hours, _HOUR, how="left")
    # REE's quarters give the detail of a user's hour only if they add up to it, with or without their losses.
    apart = ((pl.col("own_mwh") - pl.sum(name).over(_HOUR)).abs() for name in ("settled_mwh", "metered_mwh"))
    rows = rows.filter(pl.col("own_mwh").is_null() | (pl.min_horizontal(apart) <= _LEEWAY_MWH))
    rows = rows.join(own, _PERIOD, how="anti")
    rows = rows.join(own.with_columns(minutes=pl.lit(60, pl.Int32)), [*_HOUR, "minutes"], how="anti")
    filling = rows.select(*_PERIOD, "source_file", "source_row", energy_mwh="settled_mwh")
    joining.add("meters", filling.sort("unit", "date", "period"))

"""`medperqh` and `medperup`: demand's meters and losses, which add up to the measure at busbars."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import ROUND_HALF_UP, Decimal

import polars as pl

from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.joining import Joining, pieces_by_file
from cuadre.reading.publishers.common.markets import MOST_HOURS
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, latest
from cuadre.reading.publishers.ree.settlement.prices import PERIOD_SCHEMA
from cuadre.reading.publishers.ree.settlement.series import Period, Value, period_in, values_of_a_day

_METER, _LOSSES = "MED_CLE", "PER_CLE"
_KWH = Decimal("0.001")
# Each of an hour's quarters is rounded to the kWh.
_LEEWAY_MWH = 2 * _KWH
_HOURLY_LAYOUT = "unit;date;tariff;voltage;concept;" + ";".join(f"H{n}" for n in range(1, MOST_HOURS + 1))
_HOUR = ("unit", "date", "hour")

# A unit, what tells its series apart, the series' concept, and one of its values.
_Reading = tuple[str, str, str, Value]
# By unit and concept, then by tariff and period.
_Series = dict[tuple[str, str], dict[tuple[str, Period], Value]]


def read_quarterly_meters(member: Member) -> Iterator[Piece]:
    def readings() -> Iterator[_Reading]:
        for row, cells in member.rows("unit;date;hour;quarter;tariff;concept;MWh", needed=6):
            unit, day, hour, quarter, tariff, concept, text = cells
            if text and (period := period_in(member, row, day, hour, quarter)):
                yield (
                    unit,
                    tariff,
                    concept,
                    Value(period, member.figure(text, row, "MWh") or Decimal(0), row, text),
                )

    yield _at_busbars(member, readings())


def read_hourly_meters(member: Member) -> Iterator[Piece]:
    def readings() -> Iterator[_Reading]:
        for row, (unit, written, tariff, voltage, concept, *cells) in member.rows(_HOURLY_LAYOUT, needed=6):
            if day := member.day(written, row):
                for value in values_of_a_day(member, row, day, cells):
                    yield unit, f"{tariff} {voltage}", concept, value

    yield _at_busbars(member, readings())


def _at_busbars(member: Member, readings: Iterable[_Reading]) -> Piece:
    remarks = member.remarks
    series: _Series = defaultdict(dict)
    for unit, tariff, concept, value in readings:
        first = series[unit, concept.upper()].setdefault((tariff, value.period), value)
        if not unit:
            remarks.fault("expected a unit's code", value.row, "unit", "")
        elif first is not value:
            remarks.fault(f"row {first.row} is of the same unit, period, tariff and concept", value.row)
    unread = {unit: concept for unit, concept in series if concept not in (_METER, _LOSSES)}
    for unit, concept in unread.items():
        message = (
            f"The measures of {unit} are not read: they include the concept {concept}, and only demand's "
            f"{_METER} and {_LOSSES} are known. Give its meters in a table of your own."
        )
        remarks.note("warning", "not_read", message, unit=unit)
    sums: dict[tuple[object, ...], tuple[Decimal, int]] = {}
    for (unit, _), values in series.items():
        # REE's model does not give the sign, but over a month both meters and losses are consumption.
        sign = -1 if sum(value.figure for value in values.values()) > 0 else 1
        for value in values.values() if unit not in unread else ():
            total, row = sums.get((unit, *value.period), (Decimal(0), value.row))
            sums[unit, *value.period] = total + sign * value.figure, min(row, value.row)
    for key in _unmetered(member, series):
        sums.pop(key, None)
    rows = [(*key, total.quantize(_KWH, ROUND_HALF_UP), row) for key, (total, row) in sums.items()]
    return member.part("operator_meters", {"unit": pl.String, **PERIOD_SCHEMA, "settled_mwh": FIGURE}, rows)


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
        member.remarks.note("warning", "not_read", message, unit=lone[0][0], source_row=lone[0][1].row)
    return [(unit, *value.period) for unit, value in lone]


def operator_meters(joining: Joining) -> pl.DataFrame | None:
    """By the quarter-hour on the days that REE gives so, and by the hour on the rest."""
    frames = [latest(joining, kind, "unit", "date") for kind in ("medperqh", "medperup")]
    if not (given := [frame for frame in frames if frame is not None]):
        return None
    return pl.concat(given).filter(pl.col("minutes") == pl.min("minutes").over("unit", "date"))


def meter_pieces(joining: Joining, theirs: pl.DataFrame) -> Iterator[Piece]:
    """The user's own meter stands, since it is the ground for a claim. REE's fills in what the user lacks."""
    yield from pieces_by_file("operator_meters", theirs)
    hour = ((pl.col("period") - 1) * pl.col("minutes") // 60).alias("hour")
    own = (
        joining.stores["meters"].rows_so_far().filter(pl.col("unit").is_in(theirs["unit"].unique().implode()))
    )
    own_rows = (
        own.select("unit", *PERIOD_SCHEMA, hour, own_mwh="energy_mwh")
        .unique(["unit", *PERIOD_SCHEMA])
        .collect()
    )
    whole_hours = own_rows.group_by(*_HOUR, "minutes").agg(own_hour_mwh=pl.sum("own_mwh"), quarters=pl.len())
    whole_hours = whole_hours.filter(pl.col("quarters") * pl.col("minutes") == 60)
    rows = (
        theirs.with_columns(hour)
        .join(own_rows.drop("hour"), ["unit", *PERIOD_SCHEMA], how="left")
        .join(whole_hours.with_columns(minutes=75 - pl.col("minutes")), [*_HOUR, "minutes"], how="left")
    )
    # An hour that the user gives at the other resolution is compared whole.
    hour_apart = (pl.col("own_hour_mwh") - pl.sum("settled_mwh").over(_HOUR)).abs()
    rows = rows.with_columns(
        differs=pl.coalesce(
            (pl.col("own_mwh") - pl.col("settled_mwh")).abs() > _KWH, hour_apart > _LEEWAY_MWH, False
        )
    )
    _note_differences(joining, rows.filter("differs"))
    has_own_quarters = rows.select(_HOUR).join(
        own_rows.filter(minutes=15).select(*_HOUR, has=True).unique(),
        _HOUR,
        how="left",
        maintain_order="left",
    )["has"]
    is_needed = (
        pl.col("own_mwh").is_null()
        & ~pl.col("differs")
        & ((pl.col("minutes") == 15) | has_own_quarters.is_null())
    )
    filling = rows.filter(is_needed).select(
        "unit", *PERIOD_SCHEMA, "source_file", "source_row", energy_mwh="settled_mwh"
    )
    yield from pieces_by_file("meters", filling.sort("unit", "date", "period"))


def _note_differences(joining: Joining, rows: pl.DataFrame) -> None:
    for (unit,), of_unit in rows.sort("unit", "date", "period").partition_by("unit", as_dict=True).items():
        first = of_unit.row(0, named=True)
        message = (
            f"Your meters of {unit} differ from REE's in {of_unit.height:,} periods, and yours are used. "
            f"The first is period {first['period']} of {first['date']}, where REE has "
            f"{first['settled_mwh']:.3f} MWh. REE's figures include the network's losses, and so "
            "should yours."
        )
        place = {"delivery_date": first["date"], "period": first["period"], "source_row": first["source_row"]}
        joining.remarks(first["source_file"]).note("warning", "meter_differs", message, unit=unit, **place)

"""Reads the shared costs of `liquicomun`, and joins each amount to the energy that shares it."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.common.markets import IMBALANCE_QUARTERS_FROM
from cuadre.reading.publishers.common.prices import published
from cuadre.reading.publishers.common.values import (
    PERIOD_SCHEMA,
    PRICE_PLACES,
    QUANTITY_PLACES,
    Period,
    table_frame,
)
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, latest
from cuadre.reading.publishers.ree.settlement.series import hourly_values, period_in, quarterly_values

QUARTERLY = ("imresecqh", "enrepscqh", "endvBRPqh")
HOURLY = ("imdemcad", "prdemcad", "imrad", "imradx", "enrepscf")
_NEVER_A_DAY_OF_ZEROS = ("prdemcad", "imdemcad", "imresecqh")
_SCHEMA = PERIOD_SCHEMA | {"figure": FIGURE}
_KEY, _FIGURES = ("cost", *PERIOD_SCHEMA), ("amount_eur", "base_mwh", "price_eur_mwh")
_RATE_STEP = Decimal("1e-10")
_HALF_A_CENT = Decimal("0.005")


class _Figure(NamedTuple):
    value: Decimal
    source_file: str
    source_row: int


Series = dict[Period, _Figure]
Cost = tuple[Any, ...]


def read_series(member: Member) -> Iterator[Piece]:
    """REE begins the name of an energy with `en`. The others are euros."""
    places = QUANTITY_PLACES if member.kind.startswith("en") else PRICE_PLACES
    values = (quarterly_values if member.kind in QUARTERLY else hourly_values)(member, places)
    yield member.part("shared_costs", _SCHEMA, [(*value.period, value.figure, value.row) for value in values])


def read_cost_components(member: Member) -> Iterator[Piece]:
    """`compodem` has a row for each segment and kind of demand. The largest is the whole demand."""
    demands: dict[Period, tuple[Decimal, int]] = {}
    for row, (day, hour, *_, text, _) in member.rows(
        Message("date;hour;segment;demand;EUR;MWh;EUR/MWh"), needed=6
    ):
        demand_mwh = member.figure(text, row, "MWh", QUANTITY_PLACES)
        if demand_mwh and (period := period_in(member, row, day, hour)):
            demands[period] = max(demands.get(period, (Decimal(0), 0)), (abs(demand_mwh), row))
    yield member.part("shared_costs", _SCHEMA, [(*period, *demand) for period, demand in demands.items()])


def join_costs(joining: Joining) -> None:
    series = {kind: _series(joining, kind) for kind in (*QUARTERLY, *HOURLY, "compodem")}
    rows = [*_capacity_costs(joining, series), *_adjustment_costs(joining, series)]
    theirs, own = {row[:4]: row[4:7] for row in rows}, joining.stores["shared_costs"].rows_so_far().collect()
    # A user's table may give the same cost in another form, such as a rate for an amount and its base.
    # REE's row is then kept, unless it has only the rounded rate and the user's is finer.
    repeats, refined = [], set()
    for key, figures in zip(own.select(_KEY).rows(), own.select(_FIGURES).rows(), strict=True):
        amount_eur, base_mwh, price = theirs.get(key, (None, None, None))
        own_rate, rate = _rate(*figures), _rate(amount_eur, base_mwh, price)
        agrees = own_rate is not None and rate is not None and abs(own_rate - rate) <= _HALF_A_CENT
        if agrees and base_mwh is None and own_rate != rate:
            refined.add(key)
        repeats.append(agrees and key not in refined)
    if any(repeats):
        joining.replace("shared_costs", own.filter(~pl.Series(repeats)))
    kept = [row for row in rows if row[:4] not in refined]
    columns = (*_KEY, *_FIGURES, "source_file", "source_row")
    joining.add("shared_costs", table_frame("shared_costs", columns, kept))


def _rate(amount_eur: Decimal | None, base_mwh: Decimal | None, price: Decimal | None) -> Decimal | None:
    return amount_eur / base_mwh if price is None and amount_eur is not None and base_mwh else price


def _series(joining: Joining, kind: str) -> Series:
    """Only of the days on which costs are shared in this way."""
    if (rows := latest(joining, kind, "date")) is None:
        return {}
    rows = rows.filter(pl.col("date") >= IMBALANCE_QUARTERS_FROM)
    if kind in _NEVER_A_DAY_OF_ZEROS:
        rows = published(joining, rows.with_columns(product=pl.lit(kind), direction=None, price="figure"))
    # REE's model does not give the signs. Over a month, each of these is a cost, a penalty or an energy.
    is_negated = pl.col("figure").sum().over("source_file") < 0
    figure = pl.when(is_negated).then(-pl.col("figure")).otherwise("figure")
    figures = rows.select(*PERIOD_SCHEMA, figure, "source_file", "source_row").rows()
    return {Period(*cells[:3]): _Figure(*cells[3:]) for cells in figures}


def _capacity_costs(joining: Joining, series: dict[str, Series]) -> Iterator[Cost]:
    """Both are shared among demand and the BRPs' imbalances together."""
    demand, imbalances = series["enrepscqh"], series["endvBRPqh"]
    bases = {
        period: demand[period].value + abs(imbalances[period].value)
        for period in demand.keys() & imbalances.keys()
    }
    baseless: dict[str, list[Period]] = defaultdict(list)
    for period, cost in series["imresecqh"].items():
        if bases.get(period):
            yield "secondary", *period, cost.value, bases[period], None, *cost[1:]
        else:
            baseless[cost.source_file].append(period)
    for hour, paid in series["imrad"].items():
        penalty = series["imradx"].get(hour)
        quarter_eur = (paid.value - (abs(penalty.value) if penalty else 0)) / 4
        for period in _quarters(hour):
            if bases.get(period):
                # A quarter of the hour's cost is not in whole cents, so the rate is stored in its place.
                rate = (quarter_eur / bases[period]).quantize(_RATE_STEP, ROUND_HALF_UP)
                yield "srad", *period, None, bases[period], rate, *paid[1:]
            else:
                baseless[paid.source_file].append(period)
    for name, periods in baseless.items():
        message = Message(
            "The cost of {count:,} quarter-hours is not read, because enrepscqh and endvBRPqh do not give "
            "the energy that shares it. Add the whole liquicomun zip.",
            count=len(periods),
        )
        _warn(joining, name, "not_read", message, periods[0])


def _adjustment_costs(joining: Joining, series: dict[str, Series]) -> Iterator[Cost]:
    """REE's rate has only two decimals. It is worked out in full from an energy that gives those two."""
    amounts, rates = series["imdemcad"], series["prdemcad"]
    inexact: dict[tuple[str, bool], list[Period]] = defaultdict(list)
    for hour in sorted(amounts.keys() | rates.keys()):
        amount, rate = amounts.get(hour), rates.get(hour)
        bases = [
            base
            for base in _demands(series, hour)
            if amount and (rate is None or abs(amount.value / base - rate.value) <= _HALF_A_CENT)
        ]
        if amount and bases:
            yield "adjustment", *hour, amount.value, bases[0], None, *amount[1:]
            continue
        inexact[(rate or amounts[hour]).source_file, rate is not None].append(hour)
        if rate:
            yield "adjustment", *hour, None, None, *rate
    for (name, has_rate), hours in inexact.items():
        message = Message(
            "In {count:,} hours, no demand in the zip is sure to be what shares the cost. ", count=len(hours)
        )
        if has_rate:
            message += Message(
                "REE's rate of two decimals is used, so a line may be off by half a cent for each MWh."
            )
        else:
            message += Message("Their cost is not read. Add the whole liquicomun zip.")
        _warn(joining, name, "rounded_rate" if has_rate else "not_read", message, hours[0])


def _warn(joining: Joining, name: str, check_id: str, message: Message, first: Period) -> None:
    joining.log_of(name).note("warning", check_id, message, delivery_date=first.day, period=first.number)


def _demands(series: dict[str, Series], hour: Period) -> list[Decimal]:
    demands = [series[kind][hour].value for kind in ("enrepscf", "compodem") if hour in series[kind]]
    if all(quarter in series["enrepscqh"] for quarter in _quarters(hour)):
        demands.append(sum((series["enrepscqh"][quarter].value for quarter in _quarters(hour)), Decimal(0)))
    return [demand for demand in demands if demand > 0]


def _quarters(hour: Period) -> list[Period]:
    return [Period(hour.day, 4 * hour.number - before, 15) for before in (3, 2, 1, 0)]

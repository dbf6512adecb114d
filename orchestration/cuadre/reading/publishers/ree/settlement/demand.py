"""Reads from `liquicomun` the figures that estimate demand, and each tariff's losses."""

from collections.abc import Iterator

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.common.values import PERIOD_SCHEMA, QUANTITY_PLACES
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, latest
from cuadre.reading.publishers.ree.settlement.series import quarterly_values

BALANCE_KINDS = ("saldoeneqh", "phlqh")
# The coefficients with which REE settles, and its forecast of them.
LOSS_KINDS = ("clhqh", "perdqh")
_PERCENT_PLACES = 5


def read_balance_series(member: Member) -> Iterator[Piece]:
    rows = [(*value.period, value.figure, value.row) for value in quarterly_values(member, QUANTITY_PLACES)]
    yield member.part("demand_balance", PERIOD_SCHEMA | {"figure": FIGURE}, rows)


def read_losses(member: Member) -> Iterator[Piece]:
    if not (tariff := member.name.tariff):
        name = f"C2_{member.kind}20TD_20251001_20251031"
        remedy = Message("Give it REE's own name, such as {name}", name=name)
        problem = Message("neither the file's name nor its title says its tariff")
        raise member.log.fault(problem, remedy=remedy)
    values = quarterly_values(member, _PERCENT_PLACES)
    rows = [(tariff, *value.period, value.figure, value.row) for value in values]
    yield member.part("loss_coefficients", {"tariff": pl.String, **PERIOD_SCHEMA, "percent": FIGURE}, rows)


def join_demand_balance(joining: Joining) -> None:
    """A period needs both figures. The lines of one that lacks either say so."""
    balances, programmes = (latest(joining, kind, "date") for kind in BALANCE_KINDS)
    if balances is not None and programmes is not None:
        # REE's model does not give the signs. A programme of demand is consumption.
        programmes = programmes.select(*PERIOD_SCHEMA, programme_mwh=-pl.col("figure").abs())
        rows = balances.join(programmes, list(PERIOD_SCHEMA), maintain_order="left")
        joining.add("demand_balance", rows.rename({"figure": "balance_mwh"}))


def join_losses(joining: Joining) -> None:
    """The forecast serves only in an hour for which neither REE nor the user gives the real coefficient."""
    real, forecast = (latest(joining, kind, "tariff", "date") for kind in LOSS_KINDS)
    if real is not None:
        joining.add("loss_coefficients", real)
    if forecast is not None:
        hour = (
            pl.col("tariff").str.replace_all(".", "", literal=True),
            pl.col("date"),
            (pl.col("period") - 1) * pl.col("minutes") // 60,
        )
        given = joining.stores["loss_coefficients"].rows_so_far().collect()
        rows = forecast.join(given, hour, how="anti", maintain_order="left")
        joining.add("loss_coefficients", rows.with_columns(forecast=True))

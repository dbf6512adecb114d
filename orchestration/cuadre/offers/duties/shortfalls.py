"""Turns a duty to offer into findings: a shortfall that the inputs show, or what they lack to show one."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import polars as pl

from cuadre.findings import Finding
from cuadre.messages import Message, joined
from cuadre.offers.duties.grids import Grid, Grids, Mask

NO_OUTAGES = Message("the table unavailability, which would show an outage")
NO_MAXIMUM = Message("max_mw in units")
NO_RESOURCE = Message("a renewable unit's wind, sun or water, which no table gives")
_AND = Message("; and ")
_UNITS_NAMED = 5


@dataclass(frozen=True)
class Duty:
    """Each of `unknowns` and `excuses` names an input, with the cells that lack it.

    Without one of the `unknowns` nothing is compared. Without one of the `excuses` a shortfall may be lawful,
    so it is held only against a unit that has no offer at all in the table.
    """

    check_id: str
    reference: str
    title: Message
    is_bound: Mask
    owed_kw: Grid
    offered_kw: Grid
    unknowns: dict[Message, Mask]
    excuses: dict[Message, Mask]


def duty_findings(grids: Grids, duty: Duty, offers: pl.LazyFrame) -> Iterator[Finding]:
    """A unit gets one finding of each kind for the month. `offers` is the whole table."""
    is_compared = duty.is_bound
    for lacking, is_lacking in duty.unknowns.items():
        if (is_compared & is_lacking).any():
            yield _not_compared(grids, duty, is_compared & is_lacking, lacking)
        is_compared = is_compared & ~is_lacking

    is_short = is_compared & (duty.owed_kw > duty.offered_kw)
    bidders = set(offers.select("unit").unique().collect(engine="streaming")["unit"])
    for row in np.flatnonzero(is_short.any(axis=1)).tolist():
        excuses = {lacking: is_short[row] & cells[row] for lacking, cells in duty.excuses.items()}
        excuses = {
            name: cells for name, cells in excuses.items() if cells.any() and grids.units[row] in bidders
        }
        is_excused = np.any([np.zeros_like(is_short[row]), *excuses.values()], axis=0)
        if (is_short[row] & ~is_excused).any():
            yield _shortfall(grids, duty, row, is_short[row] & ~is_excused, [])
        if excuses:
            yield _shortfall(grids, duty, row, is_excused, list(excuses))


def _not_compared(grids: Grids, duty: Duty, cells: Mask, lacking: Message) -> Finding:
    units = [grids.units[row] for row in np.flatnonzero(cells.any(axis=1))]
    named = ", ".join(units[:_UNITS_NAMED])
    if len(units) > _UNITS_NAMED:
        named = Message("{units} and {count:,} more", units=named, count=len(units) - _UNITS_NAMED)
    message = Message(
        "The mandatory {offer} was not checked in {hours:,} h of the month, for {units}: "
        "the inputs lack {input}.",
        offer=duty.title,
        hours=_hours(grids, cells.any(axis=0).sum()),
        units=named,
        input=lacking,
    )
    unit = units[0] if len(units) == 1 else None
    return Finding("info", "offer_duty_not_checked", message, unit, reference=duty.reference)


def _shortfall(grids: Grids, duty: Duty, row: int, cells: Mask, lacking: list[Message]) -> Finding:
    owed_kw, offered_kw = duty.owed_kw[row, cells], duty.offered_kw[row, cells]
    absent = int(np.count_nonzero(offered_kw == 0))
    short_mwh = Decimal(int((owed_kw - offered_kw).sum()) * grids.minutes // 60).scaleb(-3)
    size = Message(
        "is absent in {absent_hours:,} h and short in {short_hours:,} h of the month, "
        "by {mwh:,} MWh in all, from this period on",
        absent_hours=_hours(grids, absent),
        short_hours=_hours(grids, len(owed_kw) - absent),
        mwh=short_mwh,
    )
    place = grids.units[row], *grids.periods[int(cells.argmax())]
    if lacking:
        message = Message(
            "The mandatory {offer} was not checked. Against the unit's whole room it {shortfall}. "
            "That may be lawful, and the inputs lack {inputs}.",
            offer=duty.title,
            shortfall=size,
            inputs=joined(_AND, lacking),
        )
        return Finding(
            "info", "offer_duty_not_checked", message, *place, reference=duty.reference, quantity=short_mwh
        )
    message = Message("The mandatory {offer} {shortfall}.", offer=duty.title, shortfall=size)
    return Finding("warning", duty.check_id, message, *place, reference=duty.reference, quantity=short_mwh)


def _hours(grids: Grids, periods: int) -> Decimal:
    return Decimal(int(periods) * grids.minutes) / 60

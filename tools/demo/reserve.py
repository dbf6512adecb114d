"""The auctions of additional upward reserve (P.O. 3.9, Annex II)."""

from dataclasses import dataclass
from decimal import Decimal

from tools.demo import stories
from tools.demo.fleet import ALFA, GAS2, GAS3, PEAK, Unit
from tools.demo.system import Row, System, cents, dice
from tools.demo.timeline import day_of, eve, hourly, hours


@dataclass(frozen=True)
class Block:
    unit: Unit
    number: int
    power_mw: int
    base_price_eur: int
    condition: str | None = None


# In merit order. Every need falls inside the fourth block, so no indivisible block is ever cut.
LADDER = (
    Block(PEAK, 1, 60, 8),
    Block(GAS3, 1, 160, 12, "indivisible"),
    Block(PEAK, 2, 40, 15),
    Block(GAS3, 2, 240, 18),
    Block(GAS2, 1, 160, 26, "all_or_nothing"),
    Block(GAS2, 2, 240, 31),
)
NEED_RANGE_MW = (310, 460)


def _offer(system: System, block: Block, hour: int, price: Decimal) -> None:
    day = day_of(hour)
    sender = ALFA if (block.unit, day) == stories.REJECTED_RESERVE_OFFER else block.unit.participant
    row = {"unit": block.unit.unit, **hourly(hour), "block": block.number, "power_mw": block.power_mw}
    terms = {"price_eur_mw": price, "condition": block.condition}
    system.add("reserve_offers", row | terms | {"submitted_by": sender, "submitted_at": eve(day, 14, 20)})


def _assign(system: System, unit: Unit, hour: int, power_mw: int, terms: Row) -> None:
    system.reserve_mw[unit, hour] += power_mw
    system.add("reserve_assignments", {"unit": unit.unit, **hourly(hour), "assigned_mw": power_mw, **terms})


def auction_reserve(system: System) -> None:
    draw = dice("reserve")
    for day in stories.RESERVE_DAYS:
        for hour in hours(day, *stories.RESERVE_PERIODS):
            left_mw = draw.randint(*NEED_RANGE_MW)
            system.add("reserve_needs", {**hourly(hour), "need_mw": left_mw})
            for block in LADDER:
                price = block.base_price_eur + cents(draw.randint(0, 250))
                _offer(system, block, hour, price)
                if power_mw := min(left_mw, block.power_mw):
                    terms: Row = {"block": block.number, "price_eur_mw": price, "mer": False}
                    _assign(system, block.unit, hour, power_mw, terms)
                    system.reserve_price[hour] = price
                    left_mw -= power_mw
    mer = stories.RESERVE_MER
    for hour in mer.hours:
        _assign(system, mer.unit, hour, mer.power_mw, {"block": None, "price_eur_mw": None, "mer": True})

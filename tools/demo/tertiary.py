"""Tertiary offers, needs and activations (P.O. 7.3, Annex II).

Blocks fit the unit's room in their quarter-hour and the next, no two prices tie, and no need reaches the
last bid, which upward is the one indivisible block. The annex then
comes down to filling each need in merit order.
"""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from tools.demo import stories
from tools.demo.constraints import offer_price
from tools.demo.fleet import GAS1, HYDRO, PEAK, PUMP, WIND, Unit
from tools.demo.stories import Need
from tools.demo.system import System, available_mw, dice, rounded
from tools.demo.timeline import HOURS, QUARTERS, instant, quarterly, quarters_of

SIGNS = {"up": 1, "down": -1}
# In merit order: unit, most MW, and euros away from the day-ahead price.
BIDS = {
    "up": ((HYDRO, 40, 7), (PUMP, 50, 12), (GAS1, 60, 19), (HYDRO, 60, 27), (PEAK, 50, 120)),
    "down": ((GAS1, 40, 4), (HYDRO, 40, 8), (WIND, 60, 21), (PUMP, 50, 30)),
}
LEAST_NEED_MW = 10


@dataclass
class Block:
    offer_id: str
    unit: Unit
    left_mw: int
    price: Decimal


def _room_mw(system: System, unit: Unit, hour: int, direction: str) -> int:
    key = (unit, hour)
    programme = system.phfc[key] + system.real_time_mw[key]
    if direction == "up":
        return system.lpma.get(key, 0 if unit is PUMP else available_mw(unit, hour)) - programme
    return programme - system.lpmi.get(key, -unit.max_mw if unit is PUMP else unit.min_mw)


def _ladder(system: System, quarter: int, direction: str) -> list[Block]:
    spanned_hours = (quarter // 4, min((quarter + 1) // 4, HOURS[-1]))
    offered_mw: dict[Unit, int] = defaultdict(int)
    ladder = []
    for rank, (unit, most_mw, spread_eur) in enumerate(BIDS[direction], start=1):
        room_mw = min(_room_mw(system, unit, hour, direction) for hour in spanned_hours)
        power_mw = min(most_mw, room_mw - offered_mw[unit])
        if power_mw > 0:
            offered_mw[unit] += power_mw
            price = offer_price(system, quarter // 4, direction, spread_eur)
            offer_id = f"{quarter // 96 + 1:02d}-{quarter % 96 + 1:02d}-{direction}{rank}"
            ladder.append(Block(offer_id, unit, power_mw, price))
    return ladder


def _submit(system: System, quarter: int, direction: str, block: Block) -> None:
    minutes_ahead = 10 if (block.unit, quarter) == stories.LATE_TERTIARY_OFFER else 55
    row = {"offer_id": block.offer_id, "unit": block.unit.unit, "direction": direction, **quarterly(quarter)}
    terms = {
        "max_mw": block.left_mw,
        "price_eur_mwh": block.price,
        "activation": "scheduled" if block.unit is PEAK else "direct",
        "divisibility": "indivisible" if block.unit is PEAK else "full",
        "min_mw": block.left_mw if block.unit is PEAK else None,
        "technical_link": block.offer_id.rpartition("-")[2],
        "submitted_by": block.unit.participant,
        "submitted_at": instant(minutes=15 * quarter - minutes_ahead),
    }
    system.add("tertiary_offers", row | terms)


def _activate(system: System, need: Need, kind: str, block: Block, power_mw: int) -> None:
    signed_mw = Decimal(SIGNS[need.direction] * power_mw)
    system.balancing_mwh[block.unit, need.quarter] += rounded(
        signed_mw * (15 - (need.start_minute or 0)) / 60, 3
    )
    if kind == "direct":
        system.balancing_mwh[block.unit, need.quarter + 1] += signed_mw / 4
    row = {"unit": block.unit.unit, "kind": kind, "direction": need.direction, **quarterly(need.quarter)}
    price = None if kind == "mer" else block.price
    terms = {"power_mw": power_mw, "start_minute": need.start_minute, "price_eur_mwh": price}
    system.add("tertiary_activations", row | terms | {"offer_id": block.offer_id or None})


def _serve(system: System, need: Need, ladder: list[Block]) -> None:
    """A later need continues the ladder where an earlier one left it."""
    last_unit = BIDS[need.direction][-1][0]
    blocks = [block for block in ladder[need is stories.PASSED_OVER :] if block.unit is not last_unit]
    left_mw = min(need.power_mw, sum(block.left_mw for block in blocks))
    if left_mw < LEAST_NEED_MW:
        return
    row = {"kind": need.kind, "direction": need.direction, **quarterly(need.quarter)}
    system.add("tertiary_needs", row | {"need_mw": left_mw, "start_minute": need.start_minute})
    for block in blocks:
        if power_mw := min(left_mw, block.left_mw):
            _activate(system, need, need.kind, block, power_mw)
            block.left_mw -= power_mw
            left_mw -= power_mw


def _story_hours() -> set[int]:
    """The hours that routine needs stay out of, with one on each side, so that each story stands alone."""
    spells = [spell for _, spell in stories.REAL_TIME]
    spells += [stories.REPLACEMENT_RESERVE, stories.UNDER_READ_METER, stories.OVER_LIMIT]
    busy = {hour for spell in spells for hour in spell.hours}
    busy |= {need.quarter // 4 for need in stories.PLANTED_NEEDS} | {stories.LATE_TERTIARY_OFFER[1] // 4}
    return {hour + step for hour in busy for step in (-1, 0, 1)}


def _needs() -> dict[int, list[Need]]:
    draw = dice("tertiary")
    needs: dict[int, list[Need]] = defaultdict(list)
    for need in stories.PLANTED_NEEDS:
        needs[need.quarter].append(need)
    for hour in sorted(set(HOURS) - _story_hours()):
        if draw.randint(1, 100) > 35:
            continue
        direction, level_mw = draw.choice(list(SIGNS)), draw.randint(25, 90)
        # The hour's last quarter is left for the tail of a direct activation.
        for quarter in range(4 * hour, 4 * hour + 3):
            needs[quarter].append(Need(quarter, direction, level_mw + draw.randint(-12, 12)))
        if draw.randint(1, 100) <= 30:
            needs[quarter].append(Need(quarter, direction, draw.randint(15, 40), draw.randint(1, 12)))
    return needs


def activate_tertiary(system: System) -> None:
    needs = _needs()
    for quarter in QUARTERS:
        ladders = {direction: _ladder(system, quarter, direction) for direction in SIGNS}
        for direction, ladder in ladders.items():
            for block in ladder:
                _submit(system, quarter, direction, block)
        for need in needs[quarter]:
            _serve(system, need, ladders[need.direction])
    mer = stories.TERTIARY_MER
    _activate(system, stories.BESIDE_MER, "mer", Block("", mer.unit, mer.power_mw, Decimal(0)), mer.power_mw)


def activate_replacement_reserve(system: System) -> None:
    spell = stories.REPLACEMENT_RESERVE
    for quarter in quarters_of(spell.hours):
        energy_mwh = Decimal(spell.power_mw) / 4
        system.balancing_mwh[spell.unit, quarter] += energy_mwh
        row = {"kind": "rr", "unit": spell.unit.unit, **quarterly(quarter), "minutes": 15}
        price = offer_price(system, quarter // 4, "up", 5)
        system.add("other_energy", row | {"energy_mwh": energy_mwh, "price_eur_mwh": price})

"""Constraint offers, phases 1 and 2, and real-time redispatch (P.O. 3.2)."""

from dataclasses import dataclass
from decimal import Decimal

from tools.demo import stories
from tools.demo.fleet import GAS1, GAS2, GAS3, HYDRO, PEAK, PLANTS, PUMP, SOLAR, WIND, Unit
from tools.demo.system import System, available_mw, cents
from tools.demo.timeline import DAYS, HOURS, date_of, day_of, eve, hourly, instant, quarterly, quarters_of

# Euros above (up) or below (down) the day-ahead price, by block. No two are equal, so nothing ties.
SPREADS_EUR = {
    "up": {
        HYDRO: (6, 24), PUMP: (11,), GAS1: (18, 33), GAS2: (95,), GAS3: (105,), PEAK: (140,),
        WIND: (180,), SOLAR: (190,),
    },
    "down": {HYDRO: (3, 9), GAS1: (2, 40), WIND: (16,), SOLAR: (14,)},
}  # fmt: skip
FIRST_BLOCK_MWH = 40
CONGESTED_ZONE = "DEMO-RIDGE"
REAL_TIME_SPREADS_EUR = (12, 25)
COMPLEX_TERMS_EUR = {"cold_start_eur": 42_000, "hot_start_eur": 18_500, "coupled_hour_eur": 2_150}
COMPLEX_ENERGY_EUR_MWH = Decimal("78.40")


@dataclass(frozen=True)
class Block:
    unit: Unit
    energy_mwh: int
    price: Decimal


def offer_price(system: System, hour: int, direction: str, spread_eur: int) -> Decimal:
    if direction == "up":
        return max(system.pmd[hour], Decimal(0)) + spread_eur
    price = system.pmd[hour] - spread_eur
    if day_of(hour) in stories.NEGATIVE_PRICE_DAYS:
        return price
    # On other days a negative price is not allowed; the floor keeps the units in the same order.
    return max(price, cents(50 - spread_eur))


def _mandatory_offer(system: System, unit: Unit, hour: int, direction: str) -> list[Block]:
    """All the room above the programme, or the whole programme (§4.2, §4.3)."""
    programme = system.pdbf[unit, hour]
    if direction == "down":
        total_mwh, first_mwh = max(programme, 0), programme - unit.min_mw if unit.min_mw else FIRST_BLOCK_MWH
    else:
        total_mwh, first_mwh = (0 if unit is PUMP else available_mw(unit, hour)) - programme, FIRST_BLOCK_MWH
    spreads = SPREADS_EUR[direction].get(unit, ())
    sizes = [first_mwh, total_mwh - first_mwh] if len(spreads) > 1 and total_mwh > first_mwh else [total_mwh]
    prices = [offer_price(system, hour, direction, spread) for spread in spreads]
    if direction == "up" and stories.REJECTED_CONSTRAINT_OFFER.covers(unit, hour):
        prices.reverse()
    return [Block(unit, size, price) for size, price in zip(sizes, prices, strict=False) if size > 0]


def _submit(system: System, process: str, direction: str, hour: int, blocks: list[Block]) -> None:
    sent = eve(day_of(hour), 13, 40) if process == "day_ahead" else instant(hour - 3)
    for number, block in enumerate(blocks, start=1):
        offer = {"unit": block.unit.unit, "process": process, "direction": direction, **hourly(hour)}
        terms = {"minutes": 60, "block": number, "energy_mwh": block.energy_mwh, "price_eur_mwh": block.price}
        sender = {"submitted_by": block.unit.participant, "submitted_at": sent}
        system.add("constraint_offers", offer | terms | sender)


def submit_offers(system: System) -> None:
    for unit in PLANTS:
        for direction in SPREADS_EUR:
            for hour in HOURS:
                _submit(system, "day_ahead", direction, hour, _mandatory_offer(system, unit, hour, direction))
    for day in DAYS:
        terms = {**COMPLEX_TERMS_EUR, "energy_eur_mwh": COMPLEX_ENERGY_EUR_MWH}
        system.add("complex_offers", {"unit": GAS2.unit, "date": date_of(day), **terms})


def _redispatch(
    system: System, unit: Unit, hour: int, code: str, energy_mwh: int, reason: str | None
) -> None:
    system.pdvp[unit, hour] += energy_mwh
    row = {"unit": unit.unit, "code": code, **hourly(hour), "minutes": 60, "energy_mwh": energy_mwh}
    system.add(
        "redispatches", row | {"reason": reason, "calculation": "complex" if unit is GAS2 else "simple"}
    )


def solve_phase_1(system: System) -> None:
    """Each redispatch comes with the limit that keeps later markets from undoing it."""
    system.pdvp.update(system.pdbf)
    for spell in (*stories.COMPLEX_RUNS, *stories.VOLTAGE_SUPPORT, *stories.CURTAILMENTS):
        code, limits = ("UPOPVPV", system.lpmi) if spell.power_mw > 0 else ("UPLPVPV", system.lpma)
        for hour in spell.hours:
            key = (spell.unit, hour)
            _redispatch(system, spell.unit, hour, code, spell.power_mw, "RTT")
            limits[key] = system.pdvp[key]
            bounds = {"min_mw": system.lpmi.get(key), "max_mw": system.lpma.get(key)}
            system.add("limits", {"unit": spell.unit.unit, **hourly(hour), "minutes": 60, **bounds})
    system.add("curtailment_factors", {"zone": CONGESTED_ZONE, "unit": WIND.unit, "factor": 1})
    for spell in stories.CURTAILMENTS:
        for hour in spell.hours:
            row = {"zone": CONGESTED_ZONE, **hourly(hour), "minutes": 60}
            system.add("curtailment_needs", row | {"need_mwh": -spell.power_mw})


def solve_phase_2(system: System) -> None:
    """Undo phase 1's net energy in merit order, leaving the limited units alone (§6.2.2)."""
    for hour in HOURS:
        surplus_mwh = sum(system.pdvp[unit, hour] - system.pdbf[unit, hour] for unit in PLANTS)
        if not surplus_mwh:
            continue
        direction, sign, limits = ("down", -1, system.lpmi) if surplus_mwh > 0 else ("up", 1, system.lpma)
        free_units = [unit for unit in PLANTS if (unit, hour) not in limits]
        ladder = [block for unit in free_units for block in _mandatory_offer(system, unit, hour, direction)]
        left_mwh = abs(surplus_mwh)
        system.add(
            "rebalancing_needs", {"direction": direction, **hourly(hour), "minutes": 60, "need_mwh": left_mwh}
        )
        taken_mwh = dict.fromkeys(free_units, 0)
        for block in sorted(ladder, key=lambda block: sign * block.price):
            part_mwh = min(left_mwh, block.energy_mwh)
            taken_mwh[block.unit] += part_mwh
            left_mwh -= part_mwh
        for unit, energy_mwh in taken_mwh.items():
            if energy_mwh:
                _redispatch(system, unit, hour, "ECO", sign * energy_mwh, None)


def solve_real_time(system: System) -> None:
    for code, spell in stories.REAL_TIME:
        direction = "up" if spell.power_mw > 0 else "down"
        for hour in spell.hours:
            system.real_time_mw[spell.unit, hour] = spell.power_mw
            if not code.endswith("MER"):
                prices = [offer_price(system, hour, direction, spread) for spread in REAL_TIME_SPREADS_EUR]
                blocks = [Block(spell.unit, abs(spell.power_mw) // 2, price) for price in prices]
                _submit(system, "real_time", direction, hour, blocks)
        for quarter in quarters_of(spell.hours):
            row = {"unit": spell.unit.unit, "code": code, **quarterly(quarter), "minutes": 15}
            energy = {"energy_mwh": Decimal(spell.power_mw) / 4, "reason": "RTT", "calculation": "simple"}
            system.add("redispatches", row | energy)

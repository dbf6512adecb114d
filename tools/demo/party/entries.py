"""The entries of a statement, worked out from P.O. 14.4 in exact fractions and with none of Cuadre's code."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction

from tools.demo.party import stories
from tools.demo.party.figures import rounded
from tools.demo.party.market import demand_balances_mwh, system_hours, system_quarters
from tools.demo.party.operation import Operation, operate, sum_at
from tools.demo.party.stories import CYCLE, INSTRUMENTAL, QUARTERS, RETAIL, WIND, ZONE, Spell

# The codes of a generator's segments are not public, so those that start with X are invented.
SEGMENTS = {
    "DSV": "Desvíos",
    "BS3": "Banda de regulación secundaria",
    "RAD3": "Servicio de respuesta activa de la demanda",
    "CAD": "Coste de los servicios de ajuste asignado a la demanda",
    "PC3": "Pagos por capacidad",
    "XRES": "Energía de restricciones técnicas (código inventado)",
    "XARR": "Arranques por restricciones técnicas (código inventado)",
    "XTER": "Energía de regulación terciaria (código inventado)",
    "XINC": "Incumplimiento de energía de balance (código inventado)",
    "XRR": "Energía del producto RR (código inventado)",
    "XSEC": "Energía de regulación secundaria (código inventado)",
    "XRAD": "Energía de respuesta activa de la demanda (código inventado)",
}
DIRECT_PREMIUM_EUR_MWH = 12
_CAPACITY_PAYMENT_EUR_MWH = Fraction("0.45")
_TERTIARY_PENALTY = Fraction("0.2")


@dataclass(frozen=True)
class Entry:
    """`quarter` is the first of the period. Energy and amount are signed; positive is paid to the party."""

    segment: str
    code: str
    unit: str
    quarter: int
    minutes: int
    energy_mwh: Fraction | None
    price: Fraction | None
    amount_eur: Fraction


def _priced(
    segment: str, code: str, unit: str, quarter: int, energy_mwh: Fraction, price: Fraction, minutes: int = 15
) -> Entry:
    return Entry(segment, code, unit, quarter, minutes, energy_mwh, price, rounded(energy_mwh * price))


def _within(error: Spell, errors: Collection[Spell], quarter: int) -> bool:
    return error in errors and quarter in error.quarters


def retail_measure(run: str, quarter: int, errors: Collection[Spell]) -> Fraction:
    """Annex II: until its meters close, demand takes its programme and its share of the system's balance."""
    month = operate()
    if run == stories.ESTIMATING_RUN:
        programme_mwh = month.phfc(RETAIL, quarter) + month.assigned(RETAIL, quarter)
        share = Fraction(demand_balances_mwh()[quarter], system_quarters()[quarter].demand_mwh)
        return rounded(programme_mwh * (1 + share), 3)
    wrong = _within(stories.WRONG_METER, errors, quarter)
    return month.meter[RETAIL, quarter] + wrong * stories.WRONG_METER.energy_mwh


def _constraints() -> Iterator[Entry]:
    """§20.1 and §21: energy at its offer, and each start spread over the periods that needed it."""
    for run in stories.CONSTRAINT_RUNS:
        for quarter in run.quarters:
            yield _priced("XRES", "FASE1", CYCLE, quarter, run.energy_mwh, run.price)
            share_eur = Fraction(stories.COLD_START_EUR, len(run.quarters))
            yield Entry("XARR", "FRIO", CYCLE, quarter, 15, None, None, share_eur)
    cut = stories.CURTAILMENT
    for quarter in cut.quarters:
        yield _priced("XRES", "TREAL", WIND, quarter, cut.energy_mwh, cut.price)


def _balancing(month: Operation) -> Iterator[Entry]:
    """§5 to §9: each energy at the marginal price of its product and direction."""
    system = system_quarters()
    for (unit, quarter), energy_mwh in month.rr.items():
        yield _priced("XRR", "RR", unit, quarter, energy_mwh, system[quarter].rr)
    for (unit, quarter), energy_mwh in month.scheduled.items():
        yield _priced("XTER", "TER", unit, quarter, energy_mwh, system[quarter].tertiary[energy_mwh < 0])
    for (unit, quarter), energy_mwh in month.direct.items():
        price = system[quarter].tertiary[0] + DIRECT_PREMIUM_EUR_MWH
        yield _priced("XTER", "TER", unit, quarter, energy_mwh, price)
    for (zone, quarter), energy_mwh in month.secondary.items():
        yield _priced(
            "XSEC", "SEC", zone, quarter, energy_mwh, system[quarter].secondary_energy[energy_mwh < 0]
        )
    for (unit, quarter), energy_mwh in month.srad.items():
        yield _priced("XRAD", "RAD", unit, quarter, energy_mwh, system[quarter].tertiary[0])
    missed = stories.TERTIARY_NOT_DELIVERED
    for quarter in missed.quarters:
        price = rounded(_TERTIARY_PENALTY * abs(system[quarter].tertiary[0]))
        yield _priced("XINC", "INC", ZONE, quarter, -missed.energy_mwh, price)


def _capacity(month: Operation, errors: Collection[Spell]) -> Iterator[Entry]:
    """§17.1 and §18.1: power at the price of its period."""
    for quarter, power_mw in month.secondary_mw.items():
        if not _within(stories.OMITTED_CAPACITY, errors, quarter):
            for code, price in zip(
                ("SUBIR", "BAJAR"), system_quarters()[quarter].secondary_capacity, strict=True
            ):
                yield _priced("BS3", code, ZONE, quarter, Fraction(power_mw), price)
    for quarter, power_mw in month.srad_mw.items():
        if quarter % 4 == 0:
            power_mw += _within(stories.SHORT_CAPACITY, errors, quarter) * stories.SHORT_CAPACITY.power_mw
            yield _priced(
                "RAD3", "POT", RETAIL, quarter, Fraction(power_mw), stories.DEMAND_RESPONSE.price, 60
            )


def _imbalances(run: str, month: Operation, errors: Collection[Spell]) -> Iterator[Entry]:
    """§12 to §14, and the part of the capacity costs that an imbalance bears (§17.4, §18.3)."""
    for quarter in QUARTERS:
        system = system_quarters()[quarter]
        measures = {unit: month.meter[unit, quarter] for unit in stories.UNITS}
        measures[RETAIL] = retail_measure(run, quarter, errors)
        imbalance_mwh = -sum_at((month.secondary,), ZONE, quarter)
        for unit, measure_mwh in measures.items():
            imbalance_mwh += measure_mwh - month.phfc(unit, quarter) - month.assigned(unit, quarter)
        if not imbalance_mwh:
            continue
        price = system.imbalance_price(is_long=imbalance_mwh > 0)
        price += _within(stories.WRONG_PRICE, errors, quarter) * stories.WRONG_PRICE.price
        yield _priced("DSV", "DSV", INSTRUMENTAL, quarter, imbalance_mwh, price)
        base_mwh = system.demand_mwh + system.imbalances_mwh
        for segment, cost_eur in [
            ("BS3", Fraction(system.secondary_cost_eur)),
            ("RAD3", Fraction(system_hours()[quarter // 4].srad_cost_eur, 4)),
        ]:
            yield _priced(segment, "COSTE", INSTRUMENTAL, quarter, -abs(imbalance_mwh), cost_eur / base_mwh)


def _demand_costs(run: str, errors: Collection[Spell]) -> Iterator[Entry]:
    """§30. Capacity payments, which Cuadre does not settle, are right in every statement."""
    for quarter, hour in zip(QUARTERS[::4], system_hours(), strict=True):
        measured, true = (
            sum((retail_measure(run, quarter + step, planted) for step in range(4)), Fraction(0))
            for planted in (errors, ())
        )
        rate = Fraction(hour.adjustment_cost_eur, hour.demand_mwh)
        yield _priced("CAD", "CAD", RETAIL, quarter, measured, rate, 60)
        yield _priced("PC3", "PC", RETAIL, quarter, true, _CAPACITY_PAYMENT_EUR_MWH, 60)


def statement_entries(run: str, errors: Collection[Spell] = ()) -> list[Entry]:
    """With no `errors`, what the law gives."""
    month = operate()
    entries = [
        *_constraints(),
        *_balancing(month),
        *_capacity(month, errors),
        *_imbalances(run, month, errors),
        *_demand_costs(run, errors),
    ]
    return sorted(entries, key=lambda entry: entry.quarter)

"""A synthetic statement of the operator for one BRP: the law's amounts, then five planted differences."""

from dataclasses import dataclass, replace
from decimal import Decimal

from tools.demo import stories
from tools.demo.constraints import COMPLEX_ENERGY_EUR_MWH, COMPLEX_TERMS_EUR
from tools.demo.fleet import GAS2, GAS3, PEAK, Unit
from tools.demo.system import Row, System, rounded
from tools.demo.timeline import DAYS, day_of, hourly, hours, quarterly

# Stated again here on purpose: the statement must not lean on the product's rulebook.
RESERVE_PENALTY = Decimal("1.2")
MER_MARKUP = Decimal("1.15")
HOT_START_IDLE_HOURS = 4


@dataclass(frozen=True)
class Line:
    quantity: int | Decimal
    price: Decimal
    surplus_eur: Decimal = Decimal(0)


Lines = dict[tuple[Unit, int, str], Line]


def _complex_price(runs: list[stories.Spell]) -> Decimal:
    """P.O. 3.2 Annex I. With no other programme and no intraday trade, its two incomes are equal."""
    coupled_hours = sum(len(run.hours) for run in runs)
    energy_mwh = sum(len(run.hours) * run.power_mw for run in runs)
    income_eur = coupled_hours * COMPLEX_TERMS_EUR["coupled_hour_eur"] + energy_mwh * COMPLEX_ENERGY_EUR_MWH
    for run in runs:
        if run is not stories.MISSED_START:
            idle_hours = [run.hours.start - other.hours.stop for other in runs]
            hot = any(0 < idle <= HOT_START_IDLE_HOURS for idle in idle_hours)
            income_eur += COMPLEX_TERMS_EUR["hot_start_eur" if hot else "cold_start_eur"]
    return rounded(income_eur / energy_mwh, 2)


def lawful_lines(system: System) -> Lines:
    lines: Lines = {}
    for day in DAYS:
        runs = [run for run in stories.COMPLEX_RUNS if day_of(run.hours.start) == day]
        for run in runs:
            price = _complex_price(runs)
            for hour in run.hours:
                lines[GAS2, hour, "redispatch"] = Line(run.power_mw, price)
                if run is stories.MISSED_START:
                    lines[GAS2, hour, "redispatch_non_delivery"] = Line(
                        -run.power_mw, price - system.pmd[hour]
                    )
    for hour, price in system.reserve_price.items():
        assigned_mw = system.reserve_mw[GAS3, hour]
        lines[GAS3, hour, "reserve"] = Line(assigned_mw, price)
        if stories.RESERVE_NOT_PROVIDED.covers(GAS3, hour):
            lines[GAS3, hour, "reserve_non_delivery"] = Line(
                -assigned_mw, rounded(RESERVE_PENALTY * price, 2)
            )
        lines[PEAK, hour, "reserve"] = Line(system.reserve_mw[PEAK, hour], price)
    return lines | _exceptional_lines(system)


def _exceptional_lines(system: System) -> Lines:
    """P.O. 3.9 §9 and P.O. 7.3 §10.1.3: a mark-up on the day-ahead price, and on the marginal price."""
    reserve, quarter = stories.RESERVE_MER, stories.BESIDE_MER.quarter
    lines = {
        (PEAK, hour, "reserve"): Line(reserve.power_mw, rounded(MER_MARKUP * system.pmd[hour], 2))
        for hour in reserve.hours
    }
    beside = [
        row for row in system.tables["tertiary_activations"] if row.items() >= quarterly(quarter).items()
    ]
    marginal = max(Decimal(str(row["price_eur_mwh"])) for row in beside if row["kind"] != "mer")
    energy_mwh = Decimal(stories.TERTIARY_MER.power_mw) / 4
    return lines | {(PEAK, quarter // 4, "tertiary_mer"): Line(energy_mwh, rounded(MER_MARKUP * marginal, 2))}


def _plant_differences(lines: Lines) -> None:
    def key(unit: Unit, day: int, period: int, component: str) -> tuple[Unit, int, str]:
        return unit, hours(day, period).start, component

    short = key(GAS2, 6, 12, "redispatch")
    lines[short] = replace(lines[short], quantity=lines[short].quantity - 10)
    underpriced = key(GAS3, 9, 21, "reserve")
    lines[underpriced] = replace(lines[underpriced], price=lines[underpriced].price - 2)
    off_by_a_cent = key(GAS2, 27, 15, "redispatch")
    lines[off_by_a_cent] = replace(lines[off_by_a_cent], surplus_eur=Decimal("-0.01"))
    del lines[key(GAS3, 17, 23, "reserve")]
    penalty = rounded(RESERVE_PENALTY * lines[key(GAS3, 17, 20, "reserve")].price, 2)
    lines[key(GAS3, 17, 20, "reserve_non_delivery")] = Line(-40, penalty)


def statement_rows(system: System) -> list[Row]:
    lines = lawful_lines(system)
    _plant_differences(lines)
    return [
        {"component": component, "unit": unit.unit, **hourly(hour), "minutes": 60}
        | {"quantity": line.quantity, "price": line.price}
        | {"amount_eur": rounded(line.quantity * line.price, 2) + line.surplus_eur}
        for (unit, hour, component), line in lines.items()
    ]

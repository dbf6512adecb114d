"""What the party's units were programmed and told to do, and what they did."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from tools.demo.party import stories
from tools.demo.party.figures import Dice, rounded
from tools.demo.party.stories import BATTERY, CYCLE, DAYS, QUARTERS, RETAIL, WEEKDAYS, WIND, ZONE, hours

_RETAIL_MW = (38, 35, 33, 32, 32, 34, 41, 50, 55, 56, 56, 55, 55, 54, 52, 51, 52, 56, 62, 66, 66, 62, 54, 44)
_RAMP_MWH = (8, 18, 28, 40)

# By unit (or zone) and quarter-hour, in signed MWh.
Series = defaultdict[tuple[str, int], Fraction]


def _series() -> Series:
    return defaultdict(Fraction)


@dataclass
class Operation:
    day_ahead: Series = field(default_factory=_series)
    phase_1: Series = field(default_factory=_series)
    intraday: Series = field(default_factory=_series)
    real_time: Series = field(default_factory=_series)
    rr: Series = field(default_factory=_series)
    scheduled: Series = field(default_factory=_series)
    direct: Series = field(default_factory=_series)
    secondary: Series = field(default_factory=_series)
    srad: Series = field(default_factory=_series)
    meter: Series = field(default_factory=_series)
    # By quarter-hour: the zone's capacity each way, and the retail book's demand response.
    secondary_mw: dict[int, int] = field(default_factory=dict)
    srad_mw: dict[int, int] = field(default_factory=dict)

    def phfc(self, unit: str, quarter: int) -> Fraction:
        return sum_at((self.day_ahead, self.phase_1, self.intraday), unit, quarter)

    def assigned(self, unit: str, quarter: int) -> Fraction:
        return sum_at((self.real_time, self.rr, self.scheduled, self.direct, self.srad), unit, quarter)


def sum_at(many: tuple[Series, ...], unit: str, quarter: int) -> Fraction:
    first, *others = [series[unit, quarter] for series in many if (unit, quarter) in series] or [Fraction(0)]
    return sum(others, first)


def _trade(month: Operation) -> None:
    dice, wind_mw = Dice("programmes"), 55
    for day in DAYS:
        for quarter in hours(day):
            hour = quarter % 96 // 4
            if quarter % 4 == 0:
                wind_mw = min(105, max(32, wind_mw + dice.randint(-6, 6)))
            month.day_ahead[WIND, quarter] = Fraction(wind_mw, 4)
            month.day_ahead[RETAIL, quarter] = -Fraction(_RETAIL_MW[hour] - 8 * (day not in WEEKDAYS), 4)
            month.day_ahead[BATTERY, quarter] = Fraction(-18 * (12 <= hour < 15) + 16 * (18 <= hour < 21), 4)
            runs = day in WEEKDAYS and 7 <= hour < 23
            month.day_ahead[CYCLE, quarter] = Fraction(runs * (320 if hour >= 17 else 240), 4)


def _solve_constraints(month: Operation) -> None:
    for run in stories.CONSTRAINT_RUNS:
        month.phase_1.update({(CYCLE, quarter): run.energy_mwh for quarter in run.quarters})
        for quarter, energy_mwh in enumerate(_RAMP_MWH, start=run.quarters.start - len(_RAMP_MWH)):
            month.intraday[CYCLE, quarter] = Fraction(energy_mwh)
    cut = stories.CURTAILMENT
    month.real_time.update({(WIND, quarter): cut.energy_mwh for quarter in cut.quarters})


def _balance(month: Operation) -> None:
    dice = Dice("balancing")
    for day in DAYS:
        capacity_mw = dice.randint(8, 12)
        for quarter in [*hours(day, 7, 10), *hours(day, 18, 22)]:
            month.secondary_mw[quarter] = capacity_mw
            month.secondary[ZONE, quarter] = dice.choice([-1, 1]) * (dice.between(0, 1, 3) + Fraction(1, 10))
    for day in WEEKDAYS:
        month.srad_mw.update(dict.fromkeys(hours(day, 18, 24), stories.DEMAND_RESPONSE.power_mw))
        rr_mw = dice.choice([-40, -20, 20, 40, 60])
        month.rr.update({(CYCLE, quarter): Fraction(rr_mw, 4) for quarter in hours(day, 13, 14)})
        for quarter in dice.sample(hours(day, 16, 22), 5):
            month.scheduled[CYCLE, quarter] = Fraction(dice.choice([-50, -30, 25, 40, 60]), 4)
    for series, unit, spell in [
        (month.scheduled, CYCLE, stories.TERTIARY_NOT_DELIVERED),
        (month.direct, CYCLE, stories.DIRECT_ACTIVATION),
        (month.srad, RETAIL, stories.DEMAND_RESPONSE),
    ]:
        series.update({(unit, quarter): spell.energy_mwh for quarter in spell.quarters})
    direct = stories.DIRECT_ACTIVATION
    month.direct[CYCLE, direct.quarters[0]] = Fraction(
        direct.power_mw * (15 - stories.DIRECT_START_MINUTE), 60
    )


def _meter(month: Operation) -> None:
    """A unit follows an order exactly. Otherwise the wind and the customers stray from their forecasts."""
    dice, errors = Dice("meters"), {WIND: Fraction(0), RETAIL: Fraction(0)}
    for quarter in QUARTERS:
        for unit in stories.UNITS:
            ordered_mwh = month.assigned(unit, quarter)
            month.meter[unit, quarter] = month.phfc(unit, quarter) + ordered_mwh
            if unit in errors:
                step = dice.between(-1, 1, 3) / (1 if unit == WIND else 3)
                errors[unit] = rounded(errors[unit] * Fraction(9, 10) + step, 3)
                month.meter[unit, quarter] += 0 if ordered_mwh else errors[unit]
        month.meter[BATTERY, quarter] += sum_at((month.secondary,), ZONE, quarter)
    for quarter in stories.TERTIARY_NOT_DELIVERED.quarters:
        month.meter[CYCLE, quarter] -= stories.TERTIARY_NOT_DELIVERED.energy_mwh
    for quarter in stories.WIND_LULL.quarters:
        month.meter[WIND, quarter] = month.phfc(WIND, quarter) + stories.WIND_LULL.energy_mwh


@cache
def operate() -> Operation:
    month = Operation()
    for step in (_trade, _solve_constraints, _balance, _meter):
        step(month)
    return month

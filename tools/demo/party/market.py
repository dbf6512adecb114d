"""The prices and volumes of the whole system, which are public."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from tools.demo.party.figures import Dice
from tools.demo.party.stories import DAYS, hours

_PRICE_BY_HOUR = (
    72,
    66,
    61,
    58,
    58,
    63,
    78,
    96,
    98,
    74,
    48,
    32,
    24,
    21,
    23,
    34,
    58,
    92,
    116,
    128,
    124,
    108,
    92,
    80,
)
_DEMAND_GW = (23, 22, 21, 20, 20, 21, 24, 28, 30, 30, 30, 29, 29, 29, 28, 28, 28, 29, 31, 33, 33, 32, 29, 25)


@dataclass(frozen=True)
class Quarter:
    """Prices are in EUR/MWh, or EUR/MW for capacity. A pair is upward, then downward."""

    day_ahead: Fraction
    rr: Fraction
    tertiary: tuple[Fraction, Fraction]
    secondary_energy: tuple[Fraction, Fraction]
    secondary_capacity: tuple[Fraction, Fraction]
    mean_balancing: tuple[Fraction, Fraction]
    frr_mwh: tuple[int, int]
    rr_mwh: int
    demand_mwh: int
    imbalances_mwh: int
    secondary_cost_eur: int

    @property
    def is_dual(self) -> bool:
        """P.O. 14.4 §14: two prices if the lesser direction is at least 2% of the greater."""
        return 50 * min(self.frr_mwh) >= max(self.frr_mwh)

    def imbalance_price(self, is_long: bool) -> Fraction:
        """RR never runs against FRR in this month, so a single price is that of FRR's direction."""
        takes_down = is_long if self.is_dual else self.frr_mwh[1] > self.frr_mwh[0]
        return self.mean_balancing[takes_down]


@dataclass(frozen=True)
class Hour:
    adjustment_cost_eur: int
    srad_cost_eur: int
    demand_mwh: int


def _quarter(dice: Dice, hour: int, level: Fraction) -> Quarter:
    day_ahead = _PRICE_BY_HOUR[hour] + level + dice.between(-4, 4)

    def around(up: int, down: int) -> tuple[Fraction, Fraction]:
        return day_ahead + dice.between(2, up), day_ahead - dice.between(2, down)

    greater_mwh, lesser_mwh = dice.randint(60, 320), dice.choice([0, 0, 1, dice.randint(8, 50)])
    is_short = dice.randint(0, 1)
    return Quarter(
        day_ahead=day_ahead,
        rr=day_ahead + dice.between(-12, 18),
        tertiary=around(45, 50),
        secondary_energy=around(30, 35),
        secondary_capacity=(dice.between(2, 7), dice.between(1, 6)),
        mean_balancing=around(38, 44),
        frr_mwh=(greater_mwh, lesser_mwh) if is_short else (lesser_mwh, greater_mwh),
        rr_mwh=dice.choice([0, 25, 50, 100]) * (1 if is_short else -1),
        demand_mwh=250 * _DEMAND_GW[hour] + dice.randint(-150, 150),
        imbalances_mwh=dice.randint(400, 900),
        secondary_cost_eur=dice.randint(6_000, 12_000),
    )


@cache
def system_quarters() -> list[Quarter]:
    dice = Dice("system")
    levels = {day: dice.between(-14, 14) for day in DAYS}
    return [_quarter(dice, quarter % 96 // 4, levels[day]) for day in DAYS for quarter in hours(day)]


@cache
def demand_balances_mwh() -> list[int]:
    """By quarter-hour, the energy by which the system's measures exceed demand's programmes (SALDOENE)."""
    dice = Dice("demand balance")
    return [dice.randint(-60, 140) for _ in system_quarters()]


@cache
def system_hours() -> list[Hour]:
    dice, quarters = Dice("costs"), system_quarters()
    return [
        Hour(
            adjustment_cost_eur=dice.randint(250_000, 480_000),
            srad_cost_eur=dice.randint(58_000, 64_000),
            demand_mwh=sum(quarter.demand_mwh for quarter in quarters[first : first + 4]),
        )
        for first in range(0, len(quarters), 4)
    ]

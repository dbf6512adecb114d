"""Who, when and how much of everything that is planted. docs/how-to/demo.md tells each story."""

from dataclasses import dataclass
from decimal import Decimal

from tools.demo.fleet import GAS1, GAS2, GAS3, HYDRO, MILL, PEAK, PUMP, SOLAR, WIND, Unit
from tools.demo.timeline import hours, quarter_at, quarters_of


@dataclass(frozen=True)
class Spell:
    """A unit, some hours and, where it matters, a signed power."""

    unit: Unit
    hours: range
    power_mw: int = 0

    def covers(self, unit: Unit, hour: int) -> bool:
        return unit is self.unit and hour in self.hours


@dataclass(frozen=True)
class Need:
    """A call for tertiary regulation; a direct one has a start minute."""

    quarter: int
    direction: str
    power_mw: int
    start_minute: int | None = None

    @property
    def kind(self) -> str:
        return "scheduled" if self.start_minute is None else "direct"


NEGATIVE_PRICE_DAYS = (7, 14, 21)
OUTAGE = Spell(HYDRO, range(hours(22).start, hours(23).stop), 250)
MISMATCHED_NOMINATION = Spell(MILL, hours(4, 9, 9), -15)

# Phase 1.
MISSED_START = Spell(GAS2, hours(13, 10, 17), 160)
COMPLEX_RUNS = (
    *(Spell(GAS2, hours(day, 10, 17), 160) for day in (6, 7, 14, 21, 27, 28)),
    MISSED_START,
    # Three idle hours apart: a cold start, then a hot one.
    Spell(GAS2, hours(20, 8, 11), 160),
    Spell(GAS2, hours(20, 15, 19), 160),
)
REJECTED_CONSTRAINT_OFFER = Spell(GAS1, hours(16, 13, 13), 60)
UNDER_READ_METER = Spell(GAS1, hours(10, 12, 15), 70)
VOLTAGE_SUPPORT = (
    *(Spell(GAS1, hours(day, 12, 15), 70) for day in (2, 3, 4, 11, 18, 25, 29)),
    UNDER_READ_METER,
    REJECTED_CONSTRAINT_OFFER,
)
CURTAILMENTS = tuple(Spell(WIND, hours(day, 2, 5), -50) for day in (5, 12, 19, 26))
OVER_LIMIT = Spell(WIND, hours(19, 4, 4), 20)

# Real time, by redispatch code.
REDISPATCH_NOT_DELIVERED = Spell(HYDRO, hours(8, 16, 17), 60)
SRAP_OBEYED = Spell(WIND, hours(15, 18, 18), -60)
SRAP_TOO_SLOW = Spell(SOLAR, hours(30, 14, 14), -80)
REAL_TIME = (
    ("UPLTROR", Spell(PUMP, hours(3, 4, 5), -120)),
    ("UPOTROR", REDISPATCH_NOT_DELIVERED),
    ("UPOMER", Spell(HYDRO, hours(14, 14, 14), 40)),
    ("UPLTROR", SRAP_OBEYED),
    ("UPLTROR", Spell(PUMP, hours(21, 14, 15), -40)),
    ("UPOTROR", Spell(GAS1, hours(23, 15, 16), 80)),
    ("UPLTROR", SRAP_TOO_SLOW),
)
REPLACEMENT_RESERVE = Spell(HYDRO, hours(2, 17, 17), 40)

# Tertiary.
TERTIARY_NOT_DELIVERED = Need(quarter_at(11, 66), "up", 80)
PASSED_OVER = Need(quarter_at(18, 66), "up", 70)
BESIDE_MER = Need(quarter_at(25, 66), "up", 60)
TERTIARY_MER = Spell(PEAK, hours(25, 17, 17), 50)
ACROSS_MIDNIGHT = Need(quarter_at(26, 96), "down", 30, start_minute=6)
PLANTED_NEEDS = (TERTIARY_NOT_DELIVERED, PASSED_OVER, BESIDE_MER, ACROSS_MIDNIGHT)
LATE_TERTIARY_OFFER = (GAS1, quarter_at(12, 41))

# Additional upward reserve.
RESERVE_DAYS = (9, 17, 24)
RESERVE_PERIODS = (20, 23)
REJECTED_RESERVE_OFFER = (GAS2, 17)
RESERVE_NOT_PROVIDED = Spell(GAS3, hours(24, 22, 23))
RESERVE_MER = Spell(PEAK, hours(30, 21, 21), 80)

# The share of the power asked for that a unit delivers, by quarter-hour.
SHORTFALLS = {
    **{(MISSED_START.unit, quarter): Decimal(0) for quarter in quarters_of(MISSED_START.hours)},
    **{(HYDRO, quarter): Decimal("0.4") for quarter in quarters_of(REDISPATCH_NOT_DELIVERED.hours)},
    (HYDRO, TERTIARY_NOT_DELIVERED.quarter): Decimal("0.25"),
}

# Telemetry.
TELEMETRY_OUTAGE = Spell(WIND, hours(9, 9, 14))
FROZEN_SIGNAL = Spell(SOLAR, hours(17, 10, 14))
INVERTED_SIGNAL = Spell(PUMP, hours(28, 13, 17))

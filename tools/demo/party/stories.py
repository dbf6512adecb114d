"""Who, when and how much. Quarter-hours are counted from zero; no clock change falls in the month."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction

START = datetime(2025, 11, 1)
DAYS = range(1, 31)
QUARTERS = range(96 * len(DAYS))

PARTY = "DEMO-OMEGA"
ZONE = "DEMO-ZR"
INSTRUMENTAL = "DEMO-DSV"
CYCLE, WIND, BATTERY, RETAIL = UNITS = ("DEMO-CYCLE", "DEMO-WINDFARM", "DEMO-BATTERY", "DEMO-RETAIL")
ZONE_UNITS = (CYCLE, BATTERY)


def clock(quarter: int) -> datetime:
    return START + timedelta(minutes=15 * quarter)


def date_of(day: int) -> date:
    return START.date().replace(day=day)


def hours(day: int, first: int = 0, end: int = 24) -> range:
    """The quarter-hours of a day from `first` o'clock to `end` o'clock."""
    return range(96 * (day - 1) + 4 * first, 96 * (day - 1) + 4 * end)


WEEKDAYS = [day for day in DAYS if date_of(day).weekday() < 5]


@dataclass(frozen=True)
class Spell:
    quarters: range
    power_mw: int
    price: Fraction = Fraction(0)

    @property
    def energy_mwh(self) -> Fraction:
        """In each quarter-hour."""
        return Fraction(self.power_mw, 4)


# What happened in the month.
COLD_START_EUR = 60_000
CONSTRAINT_RUNS = [Spell(hours(day, 10, 18), 200, Fraction("148.50")) for day in (9, 23)]
CURTAILMENT = Spell(hours(16, 12, 15), -12, Fraction("4.25"))
DIRECT_ACTIVATION = Spell(hours(6, 15, 16)[:2], 45)
DIRECT_START_MINUTE = 5
TERTIARY_NOT_DELIVERED = Spell(hours(13, 11, 12), 60)
DEMAND_RESPONSE = Spell(hours(20, 20, 21)[:3], 6, Fraction("56.40"))
WIND_LULL = Spell(hours(19, 17, 23), -28)
WIND_WITHOUT_METER = hours(30)
# That day the telemetry reads this much above the meter, so the difference is real but cannot be shown.
TELEMETRY_TOO_HIGH = Spell(hours(30, 9, 12), 2)

# Up to C2 the operator settles demand on an estimate, and from C3 on its meters.
ESTIMATING_RUN = "C2"

# The errors planted in the statements. C3 corrects two of C2's, keeps one, and adds one of its own.
WRONG_PRICE = Spell(hours(19, 20, 21), 0, Fraction(90))
OMITTED_CAPACITY = Spell(hours(25, 18, 22), 0)
SHORT_CAPACITY = Spell(hours(27, 18, 24), -2)
WRONG_METER = Spell(hours(12, 18, 21), -14)
ERRORS = {"C2": (WRONG_PRICE, OMITTED_CAPACITY, SHORT_CAPACITY), "C3": (OMITTED_CAPACITY, WRONG_METER)}

"""The state that each step of the month leaves for the next, and the rows written so far."""

import random
from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal

from tools.demo.fleet import Unit
from tools.demo.stories import OUTAGE

SEED = 202404
Row = dict[str, object]
Key = tuple[Unit, int]


def rounded(value: Decimal, places: int) -> Decimal:
    # Adding zero turns a negative zero into zero.
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0


def cents(count: int) -> Decimal:
    return Decimal(count).scaleb(-2)


def dice(subject: str) -> random.Random:
    """One stream per subject, so that a change to one file leaves the others alone."""
    return random.Random(f"{SEED} {subject}")


def available_mw(unit: Unit, hour: int) -> int:
    return OUTAGE.power_mw if OUTAGE.covers(unit, hour) else unit.max_mw


class System:
    def __init__(self) -> None:
        self.tables: dict[str, list[Row]] = defaultdict(list)
        self.pmd: list[Decimal] = []
        # By unit and hour, in whole MW.
        self.pdbf: dict[Key, int] = defaultdict(int)
        self.pdvp: dict[Key, int] = defaultdict(int)
        self.phfc: dict[Key, int] = defaultdict(int)
        self.real_time_mw: dict[Key, int] = defaultdict(int)
        self.lpmi: dict[Key, int] = {}
        self.lpma: dict[Key, int] = {}
        self.reserve_mw: dict[Key, int] = defaultdict(int)
        # By hour.
        self.reserve_price: dict[int, Decimal] = {}
        # By unit and quarter-hour: tertiary and replacement reserve.
        self.balancing_mwh: dict[Key, Decimal] = defaultdict(Decimal)

    def add(self, table: str, row: Row) -> None:
        self.tables[table].append(row)

    def p48_mwh(self, unit: Unit, quarter: int) -> Decimal:
        key = (unit, quarter // 4)
        return Decimal(self.phfc[key] + self.real_time_mw[key]) / 4 + self.balancing_mwh[unit, quarter]

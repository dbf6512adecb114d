"""The units, in groups that behave alike. Each group is a range of rows in the day's arrays."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pyarrow as pa

from benchmarks.national.columns import Ints, decimals

NATIONAL_TELEMETERED = 500
UNITS_PER_PARTICIPANT = 8
NATIONAL_BRPS = 300
NATIONAL_ZONES = 30
UNITS_PER_ZONE = 4


@dataclass(frozen=True)
class Group:
    national_count: int
    least_count: int
    kind: str
    technology: str
    max_mw: tuple[int, int]
    min_mw: int = 0


# 3,700 units. The first four groups send constraint offers, and hold the telemetered units.
GROUPS = {
    "flexible": Group(140, 2, "generation", "hydro", (500, 800)),
    "cold": Group(12, 1, "generation", "combined cycle", (400, 401), 40),
    "peaking": Group(12, 1, "generation", "open cycle", (100, 200)),
    "wind": Group(380, 5, "generation", "wind", (80, 120)),
    "small": Group(1895, 1, "generation", "small plant", (1, 6)),
    "demand": Group(900, 2, "demand", "retail", (20, 110)),
    "generic_sale": Group(180, 1, "generic", "generic", (5, 50)),
    "generic_purchase": Group(180, 1, "generic", "generic", (5, 50)),
    # It takes all that the other units leave over.
    "export": Group(1, 1, "export", "interconnection", (25_000, 25_001)),
}


class Fleet:
    def __init__(self, scale: float, draw: np.random.Generator) -> None:
        counts = {name: max(g.least_count, round(g.national_count * scale)) for name, g in GROUPS.items()}
        ends = dict(zip(counts, accumulate(counts.values()), strict=True))
        self.rows = {name: np.arange(ends[name] - count, ends[name]) for name, count in counts.items()}
        self.size = sum(counts.values())
        self.scale = scale
        self.telemetered = np.arange(max(1, round(NATIONAL_TELEMETERED * scale)))
        self.codes = [f"SYN{row:04d}" for row in range(self.size)]
        self.participants = [f"SYNP{row:03d}" for row in range(max(2, self.size // UNITS_PER_PARTICIPANT))]
        self.participant: Ints = np.arange(self.size) % len(self.participants)
        self.participant[self.rows["generic_purchase"]] = self.participant[self.rows["generic_sale"]]
        self.zones = [f"SYNZ{row:02d}" for row in range(self.share(NATIONAL_ZONES))]
        # Most flexible units answer for their balancing energy as zones, the rest through their BRP.
        self.in_zones = min(UNITS_PER_ZONE * len(self.zones), len(self.rows["flexible"]) - 1)
        self.zone_leaders = np.arange(len(self.zones))
        self.brp: Ints = self.participant % self.share(NATIONAL_BRPS)
        self.brp[: self.in_zones] = np.arange(self.in_zones) % len(self.zones)
        self.max_mw: Ints = np.concatenate([draw.integers(*GROUPS[n].max_mw, c) for n, c in counts.items()])

    def of(self, *groups: str) -> Ints:
        return np.concatenate([self.rows[group] for group in groups])

    def share(self, national_count: int) -> int:
        return max(1, round(national_count * self.scale))

    def table(self) -> pa.Table:
        names = [name for name, rows in self.rows.items() for _ in rows]
        groups = [GROUPS[name] for name in names]
        return pa.table(
            {
                "unit": self.codes,
                "kind": [group.kind for group in groups],
                "participant": [self.participants[row] for row in self.participant],
                "brp": [f"SYNB{row:03d}" for row in self.brp],
                "zone": [
                    self.zones[r % len(self.zones)] if r < self.in_zones else None for r in range(self.size)
                ],
                "technology": [group.technology for group in groups],
                "max_mw": decimals(1000 * self.max_mw, 3),
                "min_mw": decimals(np.array([1000 * group.min_mw for group in groups]), 3),
                "fast_start": [name == "peaking" for name in names],
                "testing": [False] * self.size,
                "tertiary_enabled": [name == "flexible" for name in names],
                "reserve_enabled": [name == "peaking" for name in names],
            }
        )

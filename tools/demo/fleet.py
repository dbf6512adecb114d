"""The invented units. Their fields are the columns of the `units` table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    unit: str
    kind: str
    participant: str
    technology: str | None = None
    max_mw: int = 0
    min_mw: int = 0
    zone: str | None = None
    priority: str | None = None
    fast_start: bool = False
    testing: bool = False
    tertiary_enabled: bool = False
    reserve_enabled: bool = False
    representative: str | None = None


ALFA, BRAVO, CHARLIE, DELTA = "DEMO-ALFA", "DEMO-BRAVO", "DEMO-CHARLIE", "DEMO-DELTA"
ZONE = "DEMO-ZONE"

GAS1 = Unit(
    "DEMO-GAS1", "generation", ALFA, "combined cycle", 400, 120, ZONE, "ordinary", tertiary_enabled=True
)
GAS2 = Unit(
    "DEMO-GAS2", "generation", BRAVO, "combined cycle", 400, 160, None, "ordinary", reserve_enabled=True
)
GAS3 = Unit(
    "DEMO-GAS3", "generation", BRAVO, "combined cycle", 400, 160, None, "ordinary", reserve_enabled=True
)
PEAK = Unit(
    "DEMO-PEAK", "generation", BRAVO, "open cycle", 100, 20, None, "ordinary",
    fast_start=True, tertiary_enabled=True, reserve_enabled=True,
)  # fmt: skip
HYDRO = Unit("DEMO-HYDRO", "generation", ALFA, "hydro", 400, 0, ZONE, "renewable", tertiary_enabled=True)
PUMP = Unit("DEMO-PUMP", "pumping", ALFA, "pumped storage", 200, tertiary_enabled=True)
WIND = Unit("DEMO-WIND", "generation", CHARLIE, "wind", 450, 0, None, "renewable", tertiary_enabled=True)
SOLAR = Unit(
    "DEMO-SOLAR", "generation", CHARLIE, "solar", 500, 0, None, "renewable", representative="DEMO-AGENT"
)
CITY = Unit("DEMO-CITY", "demand", DELTA, "retail")
MILL = Unit("DEMO-MILL", "demand", DELTA, "industry")
LINK = Unit("DEMO-LINK", "export", DELTA, "interconnection")
BUY = Unit("DEMO-BUY", "generic", ALFA)
SELL = Unit("DEMO-SELL", "generic", ALFA)

PLANTS = (GAS1, GAS2, GAS3, PEAK, HYDRO, PUMP, WIND, SOLAR)
METERED = (*PLANTS, CITY, MILL, LINK)
UNITS = (*METERED, BUY, SELL)

"""Writes the fixture of the current warehouse format: python -m tools.make_warehouse_fixture

A fixture is written once, when its format is released. Every later version must open it as it is.
"""

import sys
import tempfile
from pathlib import Path

import cuadre
from cuadre.warehouse.catalog import CATALOG
from cuadre.warehouse.register import FORMAT

FIXTURE = Path(__file__).parents[1] / "tests" / "fixtures" / f"warehouse_format_{FORMAT}"

# Synthetic. One redispatch of 10 MWh at 1.15 × 100 EUR/MWh.
INPUTS = {
    "units.csv": "unit,kind,participant\nGEN1,generation,ACME\n",
    "prices.csv": "market,date,period,minutes,price_eur_mwh\n"
    + "".join(f"day_ahead,2024-01-10,{hour},60,100\n" for hour in range(1, 25)),
    "redispatches.csv": "unit,code,date,period,minutes,energy_mwh\nGEN1,UPOPVPMER,2024-01-10,1,60,10\n",
}


def main() -> None:
    if FIXTURE.exists():
        sys.exit(f"{FIXTURE} exists, and must not change once its format is released")
    with tempfile.TemporaryDirectory() as folder:
        for name, text in INPUTS.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        cuadre.settle("2024-01", folder, warehouse=FIXTURE, label="C1")
    # It names this machine's folders, and any reader makes it again.
    (FIXTURE / CATALOG).unlink()


if __name__ == "__main__":
    main()

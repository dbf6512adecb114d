"""Two months of one line each, worked on paper.

An upward redispatch by MER is paid 1.15 times the day-ahead price:
January 10 MWh × 1.15 × 100 = 1,150.00, February 10 MWh × 1.15 × 80 = 920.00.
"""

from decimal import Decimal

JANUARY_EUR = Decimal("1150.00")
FEBRUARY_EUR = Decimal("920.00")

_PRICES = {"2024-01-10": 100, "2024-02-10": 80}


def write_inputs(folder, extra_redispatches=""):
    folder.mkdir(parents=True, exist_ok=True)
    prices = [
        f"day_ahead,{day},{hour},60,{price}\n" for day, price in _PRICES.items() for hour in range(1, 25)
    ]
    redispatches = [f"GEN1,UPOPVPMER,{day},1,60,10\n" for day in _PRICES]
    (folder / "units.csv").write_text("unit,kind,participant\nGEN1,generation,ACME\n")
    (folder / "prices.csv").write_text("market,date,period,minutes,price_eur_mwh\n" + "".join(prices))
    header = "unit,code,date,period,minutes,energy_mwh\n"
    (folder / "redispatches.csv").write_text(header + "".join(redispatches) + extra_redispatches)
    return folder

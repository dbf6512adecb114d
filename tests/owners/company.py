"""A synthetic representative with three owners, on one day of November 2025.

REPRE is the BRP. EOL1 is 60% DUERO's and 40% SORIA's, EOL2 is SORIA's, and SOL3 is TERA's. Each has a PHFC of
10 MWh in every quarter-hour. The day-ahead price is 60, long is paid 40, short pays 100, and an imbalance
pays 2 EUR/MWh of the cost of secondary capacity.
"""

MONTH = "2025-11"
DAY = "2025-11-10"
QUARTERS = range(1, 97)
UNITS = """unit,kind,participant,brp,share,max_mw
EOL1,generation,DUERO,REPRE,60,100
EOL1,generation,SORIA,REPRE,40,100
EOL2,generation,SORIA,REPRE,,50
SOL3,generation,TERA,REPRE,,50
"""
PLANTS = ("EOL1", "EOL2", "SOL3")


def write_table(folder, name, header, rows):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.csv").write_text("\n".join([header, *rows]) + "\n")


def write_inputs(folder, off_mwh, settings=""):
    """`off_mwh` says by how much a plant's meter is off its PHFC in a quarter-hour. None leaves it out."""

    def every_quarter(name, header, cells):
        rows = (f"{cell},{DAY},{quarter},15" for quarter in QUARTERS for cell in cells(quarter))
        write_table(folder, name, f"{header},date,period,minutes", rows)

    def meters(quarter):
        offs = {plant: off_mwh.get((plant, quarter), 0) for plant in PLANTS}
        return [f"{plant},{10 + off}" for plant, off in offs.items() if off is not None]

    every_quarter("meters", "unit,energy_mwh", meters)
    every_quarter(
        "schedules", "programme,unit,energy_mwh", lambda _: [f"PHFC,{plant},10" for plant in PLANTS]
    )
    every_quarter("prices", "market,price_eur_mwh", lambda _: ["day_ahead,60"])
    every_quarter(
        "balancing_prices", "product,direction,price", lambda _: ["imbalance,up,40", "imbalance,down,100"]
    )
    every_quarter("shared_costs", "cost,price_eur_mwh", lambda _: ["secondary,2", "srad,0"])
    (folder / "units.csv").write_text(UNITS)
    none_assigned = 'none_assigned = ["tertiary", "rr", "srad", "transfer", "real_time"]'
    (folder / "cuadre.toml").write_text(f"{none_assigned}\n{settings}\n")
    return folder

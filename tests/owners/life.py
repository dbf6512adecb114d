"""One synthetic company with three owners through A2, C2, a claim and C3, with every figure worked on paper.

tests/owners/company.py gives the plants and the prices.
In the first quarter-hour of the 10th SOL3 is 2 MWh long.
EOL1 is 4 MWh short by the meters of A2, 5 by those of C2, and 6 by those of C3. So the BRP pays 102 EUR for
each of 2, 3 and 4 MWh: 204, 306 and 408.

On the 20th SOL3 is redispatched 10 MWh at its offer of 70, and on the 22nd EOL2 5 MWh at 80: 700 and 400.

| run | ledger | what its statement does |
|---|---|---|
| A2 | 896 | It covers only the 10th, and charges 50 of a segment that Cuadre does not settle. |
| C2 | 794 | It pays SOL3 at 58, which is 120 too little, and EOL2 at 74, which is 30 too little. |
| C3 | 692 | It pays SOL3 in full, and EOL2 at 76, which is still 20 too little. |
"""

import shutil

import pytest

import cuadre as api
from tests.compiled import NoHelpers
from tests.conftest import made_once
from tests.owners.company import DAY, MONTH, write_inputs, write_table
from tests.workbench.support import call

SOL3, EOL2 = "offer-redispatch-SOL3-20T1000", "offer-redispatch-EOL2-22T1000"
# The plant, its day, its energy and its offer.
REDISPATCHES = [("SOL3", "2025-11-20", 10, 70), ("EOL2", "2025-11-22", 5, 80)]


def write_run(folder, short_mwh, stated_prices):
    inputs = write_inputs(folder, {("EOL1", 1): -short_mwh - 2, ("SOL3", 1): 2})
    place = "unit,date,period,minutes"
    energies = [f"{unit},{day},41,15,UPOPVPV,{mwh}" for unit, day, mwh, _ in REDISPATCHES]
    write_table(inputs, "redispatches", f"{place},code,energy_mwh", energies)
    offers = [f"{unit},{day},41,15,day_ahead,up,1,{mwh},{price}" for unit, day, mwh, price in REDISPATCHES]
    write_table(
        inputs, "constraint_offers", f"{place},process,direction,block,energy_mwh,price_eur_mwh", offers
    )
    prices = [f"day_ahead,{day},{quarter},15,60" for _, day, *_ in REDISPATCHES for quarter in range(1, 97)]
    write_table(inputs, "prices_later", "market,date,period,minutes,price_eur_mwh", prices)
    calendar = [f"{MONTH},{number},2026-0{number}-01,2026-0{number}-09" for number in (2, 3, 5)]
    write_table(inputs, "settlement_calendar", "settled_month,run_number,advance_date,claims_date", calendar)
    entries = [
        f"REPRE,{DAY},1,15,imbalance,DSV,{-short_mwh},100,{-100 * short_mwh}",
        f"REPRE,{DAY},1,15,secondary_cost,BS3,{short_mwh},,{-2 * short_mwh}",
        f"REPRE,{DAY},1,15,not_settled,PC3,,,-50",
    ]
    entries += [
        f"{unit},{day},41,15,redispatch,RT,{mwh},{price},{mwh * price}"
        for (unit, day, mwh, _), price in zip(REDISPATCHES, stated_prices, strict=False)
    ]
    write_table(inputs, "statement", f"{place},component,segment,quantity,price,amount_eur", entries)
    return inputs


def month_life(tmp_path_factory):
    """The warehouse after each step. Copy one before changing it."""
    folder = made_once(tmp_path_factory, "life", _live)
    return {step: folder / step for step in ("A2", "C2", "written", "sent", "C3")}


def _live(folder):
    warehouse = folder / "warehouse"

    def keep(step):
        shutil.copytree(warehouse, folder / step)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cuadre.pipeline.month.Processes", NoHelpers)
        for name, short_mwh, stated_prices in [("A2", 2, []), ("C2", 3, [58, 74]), ("C3", 4, [70, 76])]:
            inputs = write_run(folder / "inputs", short_mwh, stated_prices)
            api.settle(MONTH, inputs, warehouse=warehouse, label=name)
            keep(name)
            if name == "C2":
                call(warehouse, "compare", MONTH, "--claim", folder / "claim.xlsx", expect=1)
                keep("written")
                call(warehouse, "claim", MONTH, "--sent", "--on", "2026-02-03", "--reference", "=R1")
                call(warehouse, "claim", MONTH, "--accepted", SOL3, "--on", "2026-02-06")
                keep("sent")

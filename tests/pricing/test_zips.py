"""What the models take from REE's zips themselves, which no scenario can give. The zips are synthetic."""

from datetime import date

import pytest

from cuadre.core.periods import Month
from cuadre.core.rulebook import seed_rows
from tests.reading.publishers.settlement.zips import (
    DAY,
    WRITTEN_DAY,
    entry,
    member,
    party_member,
    quarters,
    write_zip,
)
from tests.reading.publishers.support import write
from tests.support import settle_models


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    """The user's one meter equals REE's before its losses. REE's own figures fill quarter-hours 2 to 4."""
    root = tmp_path_factory.mktemp("zips")
    inputs = root / "inputs"
    inputs.mkdir()
    write(inputs / "cuadre.toml", 'settlement_run = "C2"\n')
    write(inputs / "units.csv", "unit,kind,participant\nSHOP,demand,ACME\n")
    header = "unit,date,period,minutes,energy_mwh"
    write(inputs / "schedules.csv", f"programme,{header}\nPHFC,SHOP,{DAY},1,60,-40\n")
    write(inputs / "meters.csv", f"{header}\nSHOP,{DAY},1,15,-10\n")
    write(
        inputs / "C5_balancing_prices_20251001.csv", f"product,date,period,minutes,price\nrr,{DAY},1,15,1\n"
    )
    write(inputs / "other_energy.csv", f"kind,{header}\ntransfer,SHOP,{DAY},1,15,0.5\n")
    meters = [
        ("SHOP", WRITTEN_DAY, 1, quarter, "2.0TD", concept, mwh)
        for quarter in range(1, 5)
        for concept, mwh in (("MED_CLE", 10), ("PER_CLE", 1))
    ]
    write_zip(inputs / "public.zip", member("prdvbaqh", quarters(100), run="C3"))
    write_zip(
        inputs / "party.zip",
        party_member("medperqh", meters, run="A4"),
        party_member("reganecu", [entry(1)], run="C3", day=DAY),
    )
    september = quarters(1, date(2025, 9, 30))
    write_zip(inputs / "old.zip", member("prdvbaqh", september, run="C5", month=Month(2025, 9)))
    return settle_models(root / "run", "2025-10", [inputs])


@pytest.mark.xdist_group("zips")
def test_the_run_is_the_latest_of_the_months_zips_whatever_the_setting_says(settled):
    assert settled.scan_result("settlement_run").collect().rows() == [("A4", "meter")]
    assert "settlement_run_differs" in settled.scan_result("findings").collect()["check_id"]


@pytest.mark.xdist_group("zips")
def test_rees_own_figures_are_at_busbars_and_are_not_raised_again(settled):
    lines = settled.scan_result("ledger").filter(component="imbalance").sort("period").collect()
    assert lines["amount_eur"].to_list() == [-150, -100, -100, -100]
    assumed = {text for texts in lines["assumptions"] for text in texts}
    ids = {row["assumption_id"] for row in seed_rows("assumptions") if row["text"] in assumed}
    assert ids == {f"absent_{kind}" for kind in ("tertiary", "rr", "srad", "real_time")}


@pytest.mark.xdist_group("zips")
def test_a_line_shows_its_measure_and_the_figures_from_which_it_took_its_losses(settled):
    (line,) = settled.scan_result("ledger").filter(component="imbalance", period=1).collect().to_dicts()
    assert {"name": "measure_mwh", "value": "-11.000"} in line["terms"]
    assert "operator_meters" in {selector["input_table"] for selector in line["evidence"]}

"""The ready-made queries. Expected values come from the demo's input files and from what is planted in it."""

import re
from collections import Counter
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

import pytest

from cuadre.core.resources import SQL_DIR
from cuadre.core.rulebook import seed_rows
from cuadre.warehouse import Warehouse
from cuadre.warehouse.view_files import named_queries
from cuadre.workbench.reading import records
from tests.workbench.support import call, demo_rows, line, publish_run


def pmd(day, hour):
    wanted = ("day_ahead", f"2024-04-{day:02d}", str(hour))
    [row] = [row for row in demo_rows("prices") if (row["market"], row["date"], row["period"]) == wanted]
    return Decimal(row["price_eur_mwh"])


def mer_price(day, hour):
    return (Decimal("1.15") * pmd(day, hour)).quantize(Decimal("0.01"), ROUND_HALF_UP)


def answer(connection, name, *columns):
    """Runs the file as it stands, comments and all."""
    rows = records(connection, (SQL_DIR / "queries" / f"{name}.sql").read_text(encoding="utf-8"))
    return [tuple(row[column] for column in columns) for row in rows]


@pytest.fixture(scope="module")
def demo(demo_warehouse):
    with Warehouse(demo_warehouse).connect() as connection:
        yield connection


@pytest.fixture(scope="module")
def made_up(tmp_path_factory):
    """Three runs and a what-if. The last has a gap, and no line of BETA."""
    path = tmp_path_factory.mktemp("warehouse")
    beta = {"unit": "GEN2", "participant": "BETA"}
    publish_run(path, [line("a", "100.00"), line("b", "5.00", **beta)], "A1")
    publish_run(path, [line("a", "999.00")], "try", coefficient_overrides="name,value\nkmay,2")
    publish_run(path, [line("a", "130.00"), line("b", "5.00", **beta)], "C1")
    share = line("s", "-99.99", component="constraint_cost")
    lines = [
        line("a", "130.00", price="13", price_source="published"),
        line("c", "-30.00", price="3", price_source="published"),
        line("d", "7.00", price="0.7", price_source="offer"),
        line("g", None, gap="no offer"),
        share,
    ]
    publish_run(path, lines, "C2")
    with Warehouse(path).connect() as connection:
        yield connection


def test_every_query_is_commented_and_has_its_test():
    assert len(named_queries()) >= 12
    for name, query in named_queries().items():
        assert "?" in query.description, name
        assert f"test_{name}" in globals()


def test_a_query_runs_by_name(demo_warehouse):
    outcome = call(demo_warehouse, "sql", "revised_starts", "--format", "json")
    assert outcome.cells("unit") == [("DEMO-GAS2",)]


def test_conservation(demo, tmp_path):
    # The demo's zone has no secondary energy, so it is not checked and there is no tertiary income.
    costs = ["constraint_cost", "reserve_cost"]
    columns = ("component", "residual_eur", "unbalanced_hours")
    assert answer(demo, "conservation", *columns) == [(cost, 0, 0) for cost in costs]

    def entry(name, amount, period, **columns):
        return line(name, amount, period=period, rule_id="2022.any", **columns)

    # Hour 1 costs 530 − 10 MWh × 43 and is a cent short; 2 has a gap; 3 has a share of nothing.
    lines = [
        entry("real_time", "530.00", 1, code="UPOTROR"),
        entry("intraday", "77.00", 1, code="RTOMI"),
        entry("short", "-99.99", 1, component="constraint_cost"),
        entry("gap", None, 2),
        entry("stray", "-5.00", 3, component="constraint_cost"),
    ]
    price = {"start_utc": lines[0]["start_utc"], "pmd_eur_mwh": "43.00", "in_month": True}
    publish_run(tmp_path, lines, settings={"scope": "system"}, results={"quarter_prices": [price]})
    with Warehouse(tmp_path).connect() as connection:
        assert answer(connection, "conservation", *columns) == [("constraint_cost", Decimal("-4.99"), 3)]


def test_conservation_names_the_codes_of_the_rulebook():
    named = set(re.findall(r"'([A-Z]+)'", named_queries()["conservation"].sql))
    codes = seed_rows("redispatch_codes")
    assert named == {row["code"] for row in codes if row["process"] in ("real_time", "intraday")}


def test_findings_by_kind(demo):
    rows = answer(demo, "findings_by_kind", "check_id", "finding_count", "at_stake_eur")
    [cold_start_eur] = {row["cold_start_eur"] for row in demo_rows("complex_offers")}
    assert ("start_revised", 1, Decimal(cold_start_eur)) in rows
    sizes = [size or 0 for _, _, size in rows]
    assert sizes == sorted(sizes, reverse=True)


def test_gaps(demo, made_up):
    assert answer(demo, "gaps", "gap") == []
    assert answer(made_up, "gaps", "gap", "line_count", "example_line_id") == [("no offer", 1, "g")]


def test_largest_deviations(demo):
    rows = answer(demo, "largest_deviations", "unit", "delivery_date", "deviation_mwh")
    # The missed start: eight hours of 160 MW.
    assert (len(rows), rows[0]) == (20, ("DEMO-GAS2", date(2024, 4, 13), -160 * 8))


def test_largest_lines(demo, made_up):
    assert len(answer(demo, "largest_lines", "line_id")) == 20
    assert answer(made_up, "largest_lines", "line_id") == [("a",), ("s",), ("c",), ("d",)]


def test_measure_sources(demo):
    rows = answer(demo, "measure_sources", "unit", "telemetry_quarters", "hourly_meter_quarters")
    assert {("DEMO-CITY", 0, 30 * 96), ("DEMO-SOLAR", 30 * 96, 0)} <= set(rows)
    assert "DEMO-GAS1" not in {unit for unit, _, _ in rows}


def test_mer_use(demo):
    rows = answer(demo, "mer_use", "unit", "service", "total_quantity", "total_eur")
    assert {row[:3] for row in rows} == {
        ("DEMO-PEAK", "reserve", 80),
        ("DEMO-PEAK", "tertiary", Decimal("12.5")),
        ("DEMO-HYDRO", "constraints", 40),
        ("DEMO-GAS1", "constraints", 60),
    }
    assert ("DEMO-PEAK", "reserve", 80, 80 * mer_price(30, 21)) in rows
    # Its code is that of an offer, but the offer was rejected.
    assert ("DEMO-GAS1", "constraints", 60, 60 * mer_price(16, 13)) in rows


def test_money_by_assumption(tmp_path):
    catalogue = [{"assumption_id": name, "text": f"{name}."} for name in ("meter", "start", "unused")]
    lines = [
        line("a", "100.00", assumptions=["meter.", "start."]),
        line("b", "-30.00", assumptions=["meter."]),
        line("c", "7.00"),
    ]
    publish_run(tmp_path, lines, results={"assumptions": catalogue})
    with Warehouse(tmp_path).connect() as connection:
        rows = answer(connection, "money_by_assumption", "assumption_id", "line_count", "gross_eur")
    assert rows == [("meter", 2, 130), ("start", 1, 100)]


def test_money_by_reading(demo):
    line_counts = dict(answer(demo, "money_by_reading", "reading_id", "line_count"))
    complex_rows = [row for row in demo_rows("redispatches") if row["calculation"] == "complex"]
    assert line_counts["intraday_income"] == len(complex_rows) > 0


def test_negative_price_hours(demo):
    prices = [row for row in demo_rows("prices") if row["market"] == "day_ahead"]
    negative = [
        (
            datetime.fromisoformat(row["date"]).replace(hour=int(row["period"]) - 1),
            Decimal(row["price_eur_mwh"]),
        )
        for row in prices
        if Decimal(row["price_eur_mwh"]) < 0
    ]
    assert answer(demo, "negative_price_hours", "hour_local", "lowest_price_eur_mwh") == negative != []
    # 160 MWh of the complex offer and 40 MWh of MER; phase 2 takes back the first.
    assert (datetime(2024, 4, 14, 13), 200, -160) in answer(
        demo, "negative_price_hours", "hour_local", "up_mwh", "down_mwh"
    )


def test_offers_passed_over(demo):
    rows = answer(demo, "offers_passed_over", "unit", "delivery_date", "period", "replayed")
    assert rows == [("DEMO-HYDRO", date(2024, 4, 18), 66, 40 * Decimal("0.25"))]


def test_penalties_by_unit(demo):
    rows = answer(demo, "penalties_by_unit", "unit", "component", "total_quantity")
    assert {row[:2] for row in rows} == {
        ("DEMO-GAS1", "redispatch_non_delivery"),
        ("DEMO-GAS2", "redispatch_non_delivery"),
        ("DEMO-HYDRO", "redispatch_non_delivery"),
        ("DEMO-GAS3", "reserve_non_delivery"),
    }
    assert rows[0] == ("DEMO-GAS2", "redispatch_non_delivery", -160 * 8)


def test_price_sources(made_up):
    assert answer(made_up, "price_sources", "price_source", "gross_eur", "total_eur") == [
        ("offer", 7, 7),
        ("published", 160, 100),
        (None, None, None),
    ]


def test_redispatch_by_code(demo):
    energies = Counter()
    for row in demo_rows("redispatches"):
        energy_mwh = Decimal(row["energy_mwh"])
        energies[row["code"], "up" if energy_mwh > 0 else "down"] += energy_mwh
    rows = answer(demo, "redispatch_by_code", "code", "direction", "energy_mwh")
    assert rows == [(*key, energy_mwh) for key, energy_mwh in sorted(energies.items())]


def test_rejected_offers(demo):
    assert answer(demo, "rejected_offers", "unit", "delivery_date", "period", "broken_rules") == [
        ("DEMO-GAS1", date(2024, 4, 12), 41, "tertiary_offer_gate_closure"),
        ("DEMO-GAS1", date(2024, 4, 16), 13, "constraint_offer_up_prices"),
        ("DEMO-GAS2", date(2024, 4, 17), None, "reserve_offer_sender"),
    ]


def test_restatements(made_up):
    assert answer(made_up, "restatements", "participant", "label", "change_eur") == [
        ("ACME", "A1", None),
        ("ACME", "C1", 30),
        ("ACME", "C2", None),
        ("BETA", "A1", None),
        ("BETA", "C1", 0),
        ("BETA", "C2", -5),
    ]


def test_revised_starts(demo):
    rows = answer(demo, "revised_starts", "delivery_date", "scheduled_as", "paid_as", "paid_eur")
    assert rows == [(date(2024, 4, 13), "cold", "not made", 0)]


def test_totals_by_participant(made_up):
    rows = answer(made_up, "totals_by_participant", "participant", "line_count", "gap_count", "total_eur")
    assert rows == [("ACME", 5, 1, Decimal("7.01"))]

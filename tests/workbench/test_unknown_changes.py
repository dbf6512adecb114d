"""What one run did not work out is never invoiced as zero, and what really went away is.

Each case is a pair of made-up runs. The query `restatements` takes it forwards, and `cuadre diff` backwards.
"""

import re
from datetime import date
from decimal import Decimal

import pytest

from cuadre.core.components import components
from cuadre.warehouse import Warehouse
from cuadre.warehouse.view_files import named_queries, published_views
from cuadre.workbench.diff import TABLES, connect_diff
from cuadre.workbench.reading import records
from tests.workbench.support import DAY, MONTH, call, line, publish_run

NEXT_DAY = date(2024, 10, 11)
UNITS = "unit,kind,participant,zone\nGEN1,generation,ACME,Z1\nGEN2,generation,ACME,"
PRICES = "product,date,period,minutes,price\nimbalance,2024-10-10,1,60,50"
BOTH_DAYS = [("GEN1", DAY), ("GEN1", NEXT_DAY)]


def imbalance(name, amount, period=1, minutes=15, component="imbalance"):
    return line(
        name, amount, period=period, minutes=minutes, unit="ACME", service="imbalance", component=component
    )


def rows(header, cells, places):
    return "\n".join(
        [f"{header},unit,date,period,minutes", *(f"{cells},{unit},{day},1,60" for unit, day in places)]
    )


def redispatches(*places):
    return rows("code,energy_mwh", "ECO,10", places)


def schedules(*places):
    return rows("programme,energy_mwh", "PHFC,10", places)


def measured(*units):
    return {
        "reconciliation_totals": [{"unit": unit, "delivery_date": DAY, "meter_mwh": "1"} for unit in units]
    }


def not_made(like, **columns):
    check = {name: like[name] for name in ("component", "unit", "start_utc", "minutes")}
    return {"checks_not_made": [check | {"missing": "measure"} | columns]}


def from_file(name, day):
    row = {"unit": "GEN1", "date": day, "period": 1, "minutes": 60, "source_file": name, "source_row": 2}
    return row | {"code": "ECO"}


def files(*names):
    return [{"source_file": name} for name in names]


REDISPATCH = line("a", "100.00", code="ECO")
PENALTY = line("p", "-40.00", component="redispatch_non_delivery")
SHORT = imbalance("i", "-500.00")
QUARTERS = [imbalance(f"q{number}", "-100.00", number) for number in (1, 2, 3)]

# Two runs, the amount to invoice from the first to the second, and the number of unknown lines.
CASES = {
    "a gap that only one run has": ({"lines": [imbalance("i", None)]}, {}, None, 1),
    "a gap in both": ({"lines": [imbalance("i", None)]}, {"lines": [imbalance("i", None)]}, None, 1),
    "an hour against quarters with a gap": (
        {"lines": [imbalance("h", "-400.00", minutes=60)]},
        {"lines": [*QUARTERS, imbalance("q4", None, 4)]},
        None,
        5,
    ),
    "an hourly gap against quarters": (
        {"lines": QUARTERS},
        {"lines": [imbalance("h", None, minutes=60)]},
        None,
        4,
    ),
    "an hour against priced quarters": (
        {"lines": [imbalance("h", "-400.00", minutes=60)]},
        {"lines": QUARTERS},
        100,
        0,
    ),
    "a corrected quarter beside a gap": ({"lines": QUARTERS[:2]}, {"lines": [imbalance("q1", None)]}, 100, 1),
    "blocks and a start against a row with no offer": (
        {"lines": [REDISPATCH, line("s", "900.00", component="start_up", code="ECO")]},
        {"lines": [line("g", None, code="ECO")]},
        None,
        3,
    ),
    "a withdrawn row beside another code's gap": (
        {"lines": [REDISPATCH]},
        {"lines": [line("g", None, code="UPOTROR")]},
        -100,
        1,
    ),
    "a cost that follows an unknown imbalance": (
        {"lines": [SHORT, imbalance("c", "-3.00", component="secondary_cost")]},
        {"lines": [imbalance("i", None)]},
        None,
        2,
    ),
    "a penalty not checked": ({"lines": [PENALTY]}, {"results": not_made(PENALTY)}, None, 1),
    "a penalty lifted beside another unit's check": (
        {"lines": [PENALTY]},
        {"results": not_made(PENALTY, unit="GEN2")},
        40,
        0,
    ),
    "an earlier release's list of lines left out": (
        {"lines": [SHORT]},
        {"results": not_made(SHORT), "balancing_prices": PRICES},
        None,
        1,
    ),
    "the first release's count of checks": (
        {"lines": [PENALTY]},
        {"results": {"coverage": [{"service": "constraints", "unchecked": 1, "note": "missing: measure"}]}},
        None,
        1,
    ),
    "a skipped service": (
        {"lines": [SHORT], "balancing_prices": PRICES},
        {"balancing_prices": PRICES, "settings": {"skip_services": ["imbalance"]}},
        None,
        1,
    ),
    "a service without its prices": ({"lines": [SHORT], "balancing_prices": PRICES}, {}, None, 1),
    "a meter corrected to no imbalance": (
        {"lines": [SHORT], "balancing_prices": PRICES, "results": measured("GEN1")},
        {"balancing_prices": PRICES, "results": measured("GEN1")},
        500,
        0,
    ),
    "a BRP's day without measures": (
        {"lines": [SHORT], "balancing_prices": PRICES, "results": measured("GEN1")},
        {"balancing_prices": PRICES},
        None,
        1,
    ),
    "a unit that is not listed": ({"lines": [REDISPATCH]}, {"units": "unit,kind,participant"}, None, 1),
    "a withdrawn redispatch": (
        {
            "lines": [REDISPATCH],
            "redispatches": redispatches(("GEN1", DAY)),
            "schedules": schedules(*BOTH_DAYS),
        },
        {"redispatches": redispatches(), "schedules": schedules(*BOTH_DAYS)},
        -100,
        0,
    ),
    "a withdrawn redispatch in a run without meters": (
        {"lines": [REDISPATCH], "redispatches": redispatches(*BOTH_DAYS), "results": measured("GEN1")},
        {"redispatches": redispatches(("GEN1", NEXT_DAY)), "schedules": schedules(*BOTH_DAYS)},
        -100,
        0,
    ),
    "a unit's day with no input at all": (
        {"lines": [REDISPATCH], "redispatches": redispatches(*BOTH_DAYS), "schedules": schedules(*BOTH_DAYS)},
        {"redispatches": redispatches(("GEN1", NEXT_DAY)), "schedules": schedules(("GEN1", NEXT_DAY))},
        None,
        1,
    ),
    "a day with no prices and no redispatch": (
        {
            "lines": [REDISPATCH],
            "redispatches": redispatches(("GEN1", DAY)),
            "prices": "market,date,period,minutes,price_eur_mwh\nday_ahead,2024-10-10,1,60,50",
        },
        {},
        None,
        1,
    ),
    "every unit's rows of a day": (
        {"lines": [REDISPATCH], "redispatches": redispatches(*BOTH_DAYS, ("GEN2", DAY))},
        {"redispatches": redispatches(("GEN1", NEXT_DAY))},
        None,
        1,
    ),
    "a unit's rows of every day": (
        {"lines": [REDISPATCH], "redispatches": redispatches(*BOTH_DAYS, ("GEN2", DAY))},
        {"redispatches": redispatches(("GEN2", DAY))},
        None,
        1,
    ),
    "a file": (
        {
            "lines": [REDISPATCH],
            "redispatches": [from_file("10.csv", DAY), from_file("11.csv", NEXT_DAY)],
            "sources": files("10.csv", "11.csv"),
        },
        {"redispatches": [from_file("11.csv", NEXT_DAY)], "sources": files("11.csv")},
        None,
        1,
    ),
    "a row withdrawn from a renamed file": (
        {
            "lines": [REDISPATCH],
            "redispatches": [from_file("old.csv", DAY), from_file("old.csv", NEXT_DAY)],
            "sources": files("old.csv"),
        },
        {"redispatches": [from_file("new.csv", NEXT_DAY)], "sources": files("new.csv")},
        -100,
        0,
    ),
    "a zone's penalty without its units' activations": (
        {
            "lines": [line("t", "-9.00", unit="Z1", service="tertiary", component="tertiary_non_delivery")],
            "tertiary_activations": "unit,date,period\nGEN1,2024-10-10,1\nGEN1,2024-10-11,1",
        },
        {},
        None,
        1,
    ),
    "a start without its complex offer": (
        {
            "lines": [line("s", "900.00", component="start_up")],
            "complex_offers": "unit,date\nGEN1,2024-10-10",
        },
        {},
        None,
        1,
    ),
    "a share of a cost outside system scope": (
        {"lines": [line("s", "-7.00", component="constraint_cost")], "settings": {"scope": "system"}},
        {},
        None,
        1,
    ),
}


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """Each case's two runs, with the row of `restatements` for the second. One warehouse holds them all."""
    path = tmp_path_factory.mktemp("warehouse")
    pairs = {
        name: [publish_run(path, **{"lines": [], "units": UNITS} | run) for run in case[:2]]
        for name, case in CASES.items()
    }
    with Warehouse(path).connect() as connection:
        restated = {row["run_id"]: row for row in records(connection, named_queries()["restatements"].sql)}
    return {name: (first, second, restated[second.run_id]) for name, (first, second) in pairs.items()}


@pytest.mark.xdist_group("unknown_changes")
@pytest.mark.parametrize("name", CASES)
def test_only_what_both_runs_worked_out_is_invoiced(published, name):
    first, second, restated = published[name]
    to_invoice_eur, unknown_lines = CASES[name][2:]
    assert (restated["to_invoice_eur"], restated["unknown_lines"]) == (to_invoice_eur, unknown_lines)
    assert restated["change_eur"] == (None if unknown_lines else to_invoice_eur)
    with connect_diff(second, first) as connection:
        [backwards] = records(connection, TABLES["participants"])
    assert backwards["to_invoice_eur"] == (to_invoice_eur and -to_invoice_eur)
    assert backwards["gaps"] == unknown_lines


def test_an_imbalance_is_restated_by_a_run_that_gains_an_input_and_not_by_one_that_loses_it(tmp_path):
    common = {"units": UNITS, "balancing_prices": PRICES}
    activations = "unit,date,period\nGEN1,2024-10-10,1\nGEN1,2024-10-11,1"
    whole = publish_run(tmp_path, [SHORT], tertiary_activations=activations, **common)
    lines = [SHORT | {"quantity": "4", "amount_eur": "-200.00"}, imbalance("added", "80.00", period=2)]
    thin = publish_run(tmp_path, lines, **common)
    for runs, expected in [((whole, thin), (None, 2)), ((thin, whole), (-380, 0))]:
        with connect_diff(*runs) as connection:
            [row] = records(connection, TABLES["participants"])
        assert (row["to_invoice_eur"], row["gaps"]) == expected


def test_the_summary_says_that_there_is_nothing_to_invoice_and_why(tmp_path):
    publish_run(tmp_path, [SHORT, REDISPATCH], balancing_prices=PRICES)
    publish_run(tmp_path, [REDISPATCH], settings={"skip_services": ["imbalance"]})
    summary = call(tmp_path, "diff", MONTH).stdout
    assert "Amount to invoice: unknown\n  There is nothing to invoice yet: the change of 1 line is" in summary
    assert "Priced before and unknown now: 1, were -500.00 EUR" in summary
    [row] = call(tmp_path, "diff", MONTH, "--show", "lines", "--format", "json").rows
    assert (row["old_eur"], row["change_eur"]) == (Decimal("-500.00"), None)
    assert row["unknown_because"] == "the new run does not settle imbalance"


def test_every_component_names_the_inputs_that_it_needs():
    listed = re.findall(r"^ +\(\[(.*?)\]", published_views()["restated_lines"].sql, re.MULTILINE)
    assert sorted(re.findall(r"\w+", " ".join(listed))) == sorted(components())

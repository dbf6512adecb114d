"""Differences grouped by cause, and followed up in a later statement."""

import pytest

from tests.workbench.statements.statements import UNITS, imbalance, row, shown, statement
from tests.workbench.support import MONTH, call, line, publish_run


def test_a_meter_a_price_or_an_omission_is_one_cause_however_many_lines_it_moves(tmp_path):
    cost = {"unit": "SHOP", "service": "shared_costs", "component": "adjustment_cost"}
    lines = [imbalance(hour, "-2") for hour in range(1, 13)]
    lines += [line(f"cad{hour}", "-100.00", period=hour, **cost) for hour in (1, 5)]
    lines.append(line("redispatch", "500.00", price="50", period=10))
    stated = {
        # The shop's meter reads 1 MWh more in hours 1 and 5, and some other meter in hour 3.
        **dict.fromkeys((1, 3, 5), (-3, "-300.00")),
        # The price is 10 higher in hours 7 and 8, and again in hour 12.
        **dict.fromkeys((7, 8, 12), (-2, "-220.00")),
        # The operator forgot the redispatch of hour 10, so its energy counts as an imbalance.
        10: (8, "800.00"),
    }
    rows = [row("imbalance", "ACME", hour, *stated.get(hour, (-2, "-200.00"))) for hour in range(1, 13)]
    rows += [row("adjustment_cost", "SHOP", hour, -11, "-110.00") for hour in (1, 5)]
    rows.append(row("not_settled", "GEN1", 1, 1, "1.00"))
    publish_run(tmp_path, lines, statement=statement(*rows), units=UNITS)
    assert shown(tmp_path, "causes").cells("kind", "component", "unit", "differences", "difference_eur") == [
        ("missing", "redispatch", "GEN1", 2, "-500.00"),
        ("meter", None, "SHOP", 4, "220.00"),
        ("balance", None, "ACME", 1, "100.00"),
        ("price", "imbalance", None, 2, "40.00"),
        ("price", "imbalance", None, 1, "20.00"),
    ]


def test_the_operators_own_meter_names_the_unit_behind_an_imbalance(tmp_path):
    periods = "unit,date,period,minutes,{}\nSHOP,2024-10-10,1,60,{}\nGEN1,2024-10-10,1,60,5"
    publish_run(
        tmp_path,
        [imbalance(1, "-2")],
        statement=statement(row("imbalance", "ACME", 1, -3, "-300.00")),
        units=UNITS,
        meters=periods.format("energy_mwh", -10),
        operator_meters=periods.format("settled_mwh", -11),
    )
    printed = " ".join(call(tmp_path, "compare", MONTH, expect=1).stdout.split())
    assert (
        "The meter of SHOP: the statement rests on other measures on 2024-10-10 from 00:00 to 01:00"
        in printed
    )


@pytest.fixture(scope="module")
def claimed(tmp_path_factory):
    """Each hour is worth 500.00, but for hour 5, which a corrected input lowers to 400.00."""
    path = tmp_path_factory.mktemp("warehouse")
    amounts = {"C2": (400, 400, 400, 500, 400, 500), "C3": (500, 400, 470, 490, 400, 500)}
    for name, stated in amounts.items():
        lines = [
            line(f"h{hour}", "400" if (name, hour) == ("C3", 5) else "500", period=hour)
            for hour in range(1, 7)
        ]
        rows = [row("redispatch", "GEN1", hour, 10, euros, run=name) for hour, euros in enumerate(stated, 1)]
        if name == "C2":
            rows += [row("kbo", "GEN1", 6, -1, "-7.00"), row("kbo", "GEN1", 6, -1, "-8.00", day=11)]
        publish_run(path, lines, statement=statement(*rows))
    return path


def test_a_later_statement_repays_keeps_or_adds_each_difference(claimed):
    columns = ("status", "period", "earlier_difference_eur", "repaid_eur", "difference_eur")
    assert shown(claimed, "follow_up", "--since", "C2").cells(*columns) == [
        ("repaid", 1, "100.00", "100.00", None),
        ("repaid", 6, "7.00", "7.00", None),
        ("standing", 2, "100.00", "0.00", "100.00"),
        ("standing", 3, "100.00", "70.00", "30.00"),
        ("new", 4, None, None, "10.00"),
        # Our own figure moved, and the later statement lacks the 11th: neither is a repayment.
        ("withdrawn", 5, "100.00", None, None),
        ("not_compared", 6, "8.00", None, None),
    ]


def test_the_earlier_statement_may_be_a_file_and_may_be_split_otherwise(claimed, tmp_path):
    rows = [f"redispatch,GEN1,2024-10-10,{quarter},15,100" for quarter in range(1, 25)]
    (tmp_path / "statement.csv").write_text(
        "\n".join(["component,unit,date,period,minutes,amount_eur", *rows])
    )
    statuses = dict(shown(claimed, "follow_up", "--since", tmp_path).cells("period", "status"))
    assert statuses == {1: "repaid", 2: "standing", 3: "standing", 4: "standing", 6: "repaid"}


@pytest.mark.parametrize(
    ("arguments", "message"), [([], "add --since"), (["--since", "C9"], "'C9' is no file")]
)
def test_a_follow_up_needs_an_earlier_statement(claimed, arguments, message):
    assert message in shown(claimed, "follow_up", *arguments, expect=2).stderr

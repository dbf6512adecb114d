"""Differences followed up in a later statement."""

import pytest

from tests.workbench.statements.statements import row, shown, statement
from tests.workbench.support import line, publish_run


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


def test_a_later_run_that_moves_both_sides_repays_only_what_it_narrows(tmp_path):
    for name, ledger_eur, stated_eur in [("C2", "500", 400), ("C3", "450", 420)]:
        stated = statement(row("redispatch", "GEN1", 1, 10, stated_eur, run=name))
        publish_run(tmp_path, [line("a", ledger_eur)], statement=stated)
    columns = ("status", "repaid_eur", "difference_eur", "verdict", "claimed_eur")
    assert shown(tmp_path, "follow_up", "--since", "C2").cells(*columns) == [
        ("standing", "70.00", "30.00", "supported", "30.00")
    ]


def test_the_earlier_statement_may_be_a_file_and_may_be_split_otherwise(claimed, tmp_path):
    rows = [f"redispatch,GEN1,2024-10-10,{quarter},15,100" for quarter in range(1, 25)]
    (tmp_path / "statement.csv").write_text(
        "\n".join(["component,unit,date,period,minutes,amount_eur", *rows])
    )
    statuses = dict(shown(claimed, "follow_up", "--since", tmp_path).cells("period", "status"))
    assert statuses == {1: "repaid", 2: "standing", 3: "standing", 4: "standing", 6: "repaid"}


def test_an_earlier_total_is_set_against_the_whole_of_its_day(claimed, tmp_path):
    (tmp_path / "statement.csv").write_text("component,unit,date,amount_eur\nredispatch,GEN1,2024-10-10,2600")
    columns = ("status", "minutes", "earlier_difference_eur", "repaid_eur", "difference_eur")
    # The ledger has 2,900, and the later statement's six hours add up to 2,760.
    assert shown(claimed, "follow_up", "--since", tmp_path).cells(*columns) == [
        ("standing", 1440, "300.00", "160.00", "140.00")
    ]


def test_a_total_is_refused_beside_the_rows_that_it_holds(claimed, tmp_path):
    (tmp_path / "statement 1.csv").write_text("component,unit,month,amount_eur\nredispatch,GEN1,2024-10,2900")
    (tmp_path / "statement 2.csv").write_text(
        "component,unit,date,amount_eur\nredispatch,GEN1,2024-10-10,2900"
    )
    refusal = shown(claimed, "differences", tmp_path, expect=2).stderr
    assert "statement 2.csv, row 2: lies within the total in statement 1.csv, row 2" in refusal


@pytest.mark.parametrize(
    ("arguments", "message"), [([], "add --since"), (["--since", "C9"], "'C9' is no file")]
)
def test_a_follow_up_needs_an_earlier_statement(claimed, arguments, message):
    assert message in shown(claimed, "follow_up", *arguments, expect=2).stderr

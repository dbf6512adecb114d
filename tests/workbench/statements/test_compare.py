"""`cuadre compare` on made-up runs, with differences worked on paper."""

from datetime import date

import pytest

from tests.workbench.support import MONTH, call, line, publish_run

HEADER = "component,unit,date,period,minutes,quantity,price,amount_eur\n"

# In each hour the ledger has 10 MWh at 50.00. The statement has (quantity, price, amount).
CASES = ["10,50,500.00", "9,50,450.00", "10,52,520.00", "10,50.01,500.10", "10.002,50,500.10", None]


def compared(warehouse, *arguments, expect=1):
    return call(warehouse, "compare", MONTH, *arguments, "--format", "json", expect=expect)


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    hours = list(enumerate(CASES, start=1))
    rows = [f"redispatch,GEN1,2024-10-10,{hour},60,{row}" for hour, row in hours if row]
    rows.append("kbo,GEN1,2024-10-11,24,60,-1,7,-7.00")
    lines = [line(f"h{hour}", "500.00", price="50", period=hour) for hour, _ in hours]
    lines += [line("client", "9.00", unit="GEN2", participant="BETA", brp="ACME")]
    lines += [line("sister", "8.00", unit="GEN3", brp="OTHER")]
    publish_run(path, lines, statement=HEADER + "\n".join(rows))
    return path


def test_differences_are_ranked_by_euros(cases):
    assert compared(cases).cells("class", "difference_eur")[:5] == [
        ("missing", "500.00"),
        ("quantity", "50.00"),
        ("price", "-20.00"),
        ("missing", "9.00"),
        ("extra", "7.00"),
    ]


def test_what_is_tolerated_is_still_counted(cases):
    outcome = compared(cases, "--tolerance-eur", "200")
    assert outcome.cells("class") == [("missing",)]
    # 50 − 20 − 0.10 − 0.10 + 9 + 7
    assert "not listed: 6 differences, net 45.80 EUR" in outcome.stderr
    assert "no differences" in call(cases, "compare", MONTH, "--tolerance-eur", "500").stdout


def test_tolerances_of_quantity_and_price_move_the_class(cases):
    classes = dict(
        compared(cases, "--tolerance-quantity", "0.002", "--tolerance-price", "0").cells("period", "class")
    )
    assert (classes[4], classes[5]) == ("price", "rounding")


def test_a_unit_of_another_brp_is_named_and_can_be_added(cases):
    assert "of another BRP: GEN3 of ACME, with 1 line" in compared(cases).stderr
    assert ("GEN3", "missing") in compared(cases, "--participant", "ACME").cells("unit", "class")


@pytest.mark.parametrize("narrowing", [("--from", "2024-10-11"), ("--component", "kbo")])
def test_days_and_components_narrow_both_sides(cases, narrowing):
    assert compared(cases, *narrowing).cells("class") == [("extra",)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--component", "kob"], "component 'kob'"),
        (["--participant", "a'b"], 'participant "a\'b"'),
        (["--to", "2024-10-01"], "anything in the chosen days"),
        (["--tolerance-eur", "0,5"], "written like 0.05"),
        (["--claim", "claim.csv"], "Excel workbook"),
        (["--claim", "a.xlsx", "--working-paper", "a.xlsx"], "another name"),
        (["--exclude", "missing-redispatch-GEN1-10T0600"], "The nearest is missing-redispatch-GEN1-10T0500."),
        (["--include", "extra-kbo-GEN1-11T2300", "--exclude", "extra-kbo-GEN1-11T2300"], "only once"),
        (["nowhere.csv"], "no such file"),
    ],
)
def test_a_call_that_would_compare_nothing_is_refused(cases, arguments, message):
    assert message in compared(cases, *arguments, expect=2).stderr


def test_hours_and_quarters_meet_by_the_hour_on_the_long_day(tmp_path):
    day = date(2024, 10, 27)
    # Quarters 9 to 12 and 13 to 16 are the two hours that start at 02:00.
    quarters = [line(f"q{n}", f"{n}.00", "1", str(n), period=n, minutes=15, day=day) for n in range(9, 17)]
    last_hour = line("h25", "40.00", "4", "10", period=25, day=day)
    rows = ["3,60,4,10.50,42.00", "4,60,4,14.00,56.00", *(f"{n},15,1,10,10.00" for n in range(97, 100))]
    text = HEADER + "\n".join(f"redispatch,GEN1,{day},{row}" for row in rows)
    publish_run(tmp_path, [*quarters, last_hour], statement=text)
    assert compared(tmp_path).cells(
        "period", "minutes", "class", "ledger_price", "difference_eur", "line_ids"
    ) == [
        (25, 60, "quantity", "10.00", "10.00", "h25"),
        (4, 60, "price", "14.50", "2.00", "q13 q14 q15 q16"),
    ]


def test_a_gap_is_a_difference_of_unknown_size(tmp_path):
    lines = [line("priced", "500.00", price="50"), line("gap", None)]
    publish_run(tmp_path, lines, statement=HEADER + "redispatch,GEN1,2024-10-10,1,60,10,50,500.00")
    assert compared(tmp_path, "--tolerance-eur", "1000").cells("class", "ledger_eur", "difference_eur") == [
        ("gap", None, None)
    ]
    assert (
        "no amount to claim"
        in compared(tmp_path, "--include", "gap-redispatch-GEN1-10T0000", expect=2).stderr
    )


@pytest.fixture(scope="module")
def without_statement(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    publish_run(path, [line("a", "1500.50", price="150.05")])
    return path


def test_a_statement_file_is_read_as_a_spanish_spreadsheet_saves_it(without_statement, tmp_path):
    file = tmp_path / "liquidación.csv"
    file.write_text(
        "Concepto;Unidad;Fecha;Hora;Minutos;Importe\r\nRedispatch;GEN1;10/10/2024;1;60;1.500,50\r\n", "cp1252"
    )
    assert (
        "1 item of 1 unit compared: no differences" in call(without_statement, "compare", MONTH, file).stdout
    )


def test_reganecu_is_read_with_the_runs_segments_and_names_those_it_lacks(tmp_path):
    publishers = {"statement_segments": {"AAA": "redispatch"}}
    publish_run(
        tmp_path / "warehouse", [line("a", "26.25", "2.5", "10.50", 3)], settings={"publishers": publishers}
    )
    entries = [
        f"10/10/2024;3;GEN1;2.5;;10;;{amount};;;{segment};2;EIC;C;1;1;HOLDER;M;P;E;V;1;0;0;"
        for amount, segment in [("25.00", "AAA"), ("4", "NEW")]
    ]
    file = tmp_path / "C2_reganecu_20241010_X"
    file.write_text("\n".join(["reganecu;", "2024;11;09;07;46;00;", *entries, "*"]))
    assert compared(tmp_path / "warehouse", file).cells("class", "difference_eur") == [("price", "1.25")]
    assert "NEW" in call(tmp_path / "warehouse", "compare", MONTH, file, expect=1).stdout


def test_no_statement_of_the_month_is_an_error_and_not_an_agreement(without_statement, tmp_path):
    assert "has no statement" in compared(without_statement, expect=2).stderr
    file = tmp_path / "statement.csv"
    file.write_text(HEADER + "redispatch,GEN1,2024-09-10,1,60,10,50,500.00\n")
    assert "no statement row of 2024-10" in compared(without_statement, file, expect=2).stderr


def test_a_fault_in_a_statement_file_names_its_place(without_statement, tmp_path):
    file = tmp_path / "statement.csv"
    file.write_text(HEADER + "redispatch,GEN1,2024-10-10,1,60,10,50,lots\n")
    assert "statement.csv, row 2, column amount_eur" in compared(without_statement, file, expect=2).stderr

"""The lead table, and what is kept out of a claim."""

import tomllib
from datetime import date

import pytest

from cuadre.core.periods import period_start_utc
from cuadre.workbench.compare.concepts import resolve
from tests.workbench.statements.statements import UNITS, imbalance, row, shown, statement
from tests.workbench.support import DAY, MONTH, call, line, publish_run

DOUBT = {"text": "No meter confirms it.", "input_table": "meters", "remedy": "Add the meters."}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    tertiary = {"service": "tertiary", "direction": "up", "minutes": 15, "price": "10"}
    lines = [
        line("agrees", "500.00", price="50"),
        line("differs", "500.00", price="50", period=2),
        line("assumed", "600.00", price="60", period=3, assumptions=[DOUBT["text"]]),
        line("gap", None, period=4),
        line("late", "9.00", day=date(2024, 10, 20)),
        line("t1", "30.00", "3", period=1, component="tertiary_scheduled", **tertiary),
        line("t2", "40.00", "4", period=5, component="tertiary_direct", **tertiary),
        imbalance(1, "1"),
    ]
    rows = [
        row("redispatch", "GEN1", 1, 10, "500.00"),
        row("redispatch", "GEN1", 2, 10, "480.00"),
        row("redispatch", "GEN1", 3, 10, "550.00"),
        row("redispatch", "GEN1", 4, 10, "64.00"),
        row("imbalance", "ACME", 1, 1, "100.00"),
        row("imbalance", "ACME", 2, -1, "-1.00"),
        row("imbalance", "ACME", 3, -1, "-25.00"),
        row("imbalance", "ACME", 1, -1, "-2.00", day=11),
        row("redispatch_non_delivery", "GEN1", 1, -1, "-4.00"),
        row("adjustment_cost", "SHOP", 1, -1, "-8.00"),
        row("redispatch", "OTHER", 1, 1, "16.00"),
        row("not_settled", "SHOP", 1, -1, "-32.00", segment="PC3"),
        row("unknown", "GEN1", 1, 3, "30.00", segment="TER", minutes=15),
        row("unknown", "GEN1", 5, 4, "39.00", segment="TER", minutes=15),
        row("unknown", "GEN1", 9, 77, "1000.00", segment="VOLT"),
    ]
    not_made = [
        {"component": component, "unit": unit, "start_utc": period_start_utc(DAY, quarter, 15), "minutes": 15}
        for component, unit, quarter in [("imbalance", "ACME", 6), ("redispatch_non_delivery", "GEN1", 2)]
    ]
    publish_run(
        path,
        lines,
        results={"assumptions": [DOUBT], "checks_not_made": not_made},
        statement=statement(*rows),
        units=UNITS,
        segments="segment,description\nTER,Terciaria\nPC3,Capacidad",
    )
    return path


def test_the_parts_add_up_to_the_statements_total(mixed):
    assert shown(mixed, "parts").cells("part", "statement_eur", "difference_eur") == [
        ("agree", "600.00", "0.00"),
        ("differ", "455.00", "45.00"),
        ("assumed", "550.00", "50.00"),
        # 64 − 1 − 2 − 4 − 8 + 16 − 32
        ("not_settled", "33.00", None),
        ("unknown_segment", "1069.00", None),
        ("total", "2707.00", "95.00"),
    ]


def test_they_still_do_when_the_comparison_is_narrowed(mixed):
    parts = dict(shown(mixed, "parts", "--component", "imbalance").cells("part", "statement_eur"))
    assert (parts["not_selected"], parts["total"]) == ("2635.00", "2707.00")


def test_what_is_not_settled_says_why_and_is_no_difference(mixed):
    assert shown(mixed, "not_settled").cells("component", "reason", "statement_eur") == [
        ("redispatch", "gap", "64.00"),
        ("PC3", "segment", "-32.00"),
        ("redispatch", "unknown_unit", "16.00"),
        ("adjustment_cost", "no_inputs", "-8.00"),
        ("redispatch_non_delivery", "not_checked", "-4.00"),
        ("imbalance", "no_inputs", "-2.00"),
        ("imbalance", "not_checked", "-1.00"),
    ]
    assert shown(mixed, "differences").cells("class", "period", "difference_eur", "assumptions") == [
        ("gap", 4, None, None),
        ("price", 3, "50.00", DOUBT["text"]),
        ("extra", 3, "25.00", None),
        ("price", 2, "20.00", None),
    ]


def test_the_summary_names_the_file_that_would_settle_an_assumption(mixed):
    printed = " ".join(call(mixed, "compare", MONTH, expect=1).stdout.split())
    assert "1 600.00 50.00 No meter confirms it. Add the meters." in printed
    assert "Our amount rests on an assumption. No meter confirms it. Add the meters." in printed
    assert "Ledger less statement: 95.00 EUR, leaving out 1 item whose amount is unknown." in printed
    assert "do not cover: 1 item of the ledger" in printed


@pytest.fixture(scope="module")
def unknown_only(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    lines = [line(f"r{hour}", "500.00", price="50", period=hour) for hour in (1, 2, 3, 4)]
    lines += [line(f"k{hour}", "70.00", price="7", period=hour, component="kbo") for hour in (1, 2)]
    lines += [
        line(kind, "30.00", "3", "10", hour, service="tertiary", component=f"tertiary_{kind}")
        for hour, kind in [(1, "direct"), (2, "scheduled")]
    ]
    rows = [row("unknown", "GEN1", hour, 10, "500.00", "RES", "A") for hour in (1, 2, 3)]
    rows += [row("unknown", "GEN1", hour, 10, "70.00", "RES", "B") for hour in (1, 2)]
    rows += [row("unknown", "GEN1", hour, 3, "30.00", "TER") for hour in (1, 2)]
    rows += [row("unknown", "GEN1", 1, 77, "5.00", "VOLT")]
    publish_run(path, lines, statement=statement(*rows), segments="segment,description\nTER,Terciaria")
    return path


def test_an_unknown_segment_gets_its_description_and_the_component_that_it_matches(unknown_only):
    assert shown(unknown_only, "segments").cells("segment", "description", "proposed_component") == [
        ("RES/A", None, "redispatch"),
        ("RES/B", None, "kbo"),
        ("TER", "Terciaria", "tertiary"),
        ("VOLT", None, None),
    ]


def test_nothing_is_claimed_until_the_proposed_setting_is_pasted(unknown_only, tmp_path):
    printed = call(unknown_only, "compare", MONTH, expect=1).stdout
    assert "Nothing could be compared" in printed
    setting = printed[printed.index("[publishers") :].split("\n\n")[0]
    assert tomllib.loads(setting)["publishers"]["statement_segments"]["TER"] == "tertiary"
    (tmp_path / "cuadre.toml").write_text(setting)
    outcome = shown(unknown_only, "differences", tmp_path / "cuadre.toml")
    assert outcome.cells("class", "component", "period") == [("missing", "redispatch", 4)]


def test_a_setting_that_names_no_component_is_refused(unknown_only, tmp_path):
    (tmp_path / "cuadre.toml").write_text('publishers.statement_segments.TER = "tertiry"')
    assert (
        "maps 'TER' to 'tertiry'" in shown(unknown_only, "parts", tmp_path / "cuadre.toml", expect=2).stderr
    )


@pytest.mark.parametrize(
    ("concept", "meaning"),
    [
        ("Redispatch", "redispatch"),
        ("RESTRICCIONES TECNICAS", "constraints"),
        ("Regulación terciaria", "tertiary"),
        ("Incumplimiento restricciones", "redispatch_non_delivery"),
        ("Incumplimientos terciaria", "tertiary_non_delivery"),
        ("Desvío", "imbalance"),
        ("DSV", "imbalance"),
        ("capacity_payment", "not_settled"),
        ("No liquidado", "not_settled"),
        ("Incumplimiento secundaria", "unknown"),
        ("Energía terciaria", "unknown"),
    ],
)
def test_a_concept_is_understood_only_where_its_meaning_is_sure(concept, meaning):
    assert resolve(concept) == meaning


def test_an_unknown_concept_in_a_users_table_is_refused_with_the_known_ones(tmp_path):
    table = "component,unit,date,period,minutes,amount_eur\nCosas Varias,GEN1,2024-10-10,1,60,1.00"
    publish_run(tmp_path, [line("a", "1.00")], statement=table)
    refusal = call(tmp_path, "compare", MONTH, expect=2).stderr
    assert "statement.csv, row 2, column component, value 'Cosas Varias'" in refusal
    assert "start_up: Coste de arranque" in refusal


def test_an_imbalance_is_found_under_the_runs_own_code_of_the_brp(tmp_path):
    table = "component,segment,unit,booked_unit,date,period,minutes,amount_eur\n"
    publish_run(
        tmp_path,
        [imbalance(1, "1")],
        statement=table + "imbalance,DSV,REES_NAME,INSTR,2024-10-10,1,60,90.00",
        units=UNITS,
        instrumental_units="unit,instrumental_unit\nGEN1,INSTR",
    )
    assert shown(tmp_path, "differences").cells("unit", "difference_eur") == [("ACME", "10.00")]


@pytest.mark.parametrize(
    ("source_file", "day", "is_said"),
    [
        ("C3_liquicomun_202410.1.zip/C3_prdvsuqh_20241001_20241031", "2024-10-10", True),
        ("a2_prdvsuqh_20241001_20241031", "2024-10-10", True),
        ("C3_liquicomun_202409.1.zip/C3_prdvsuqh_20240901_20240930", "2024-09-30", False),
        ("C3_old_2024/C2_prdvsuqh_20241001_20241031", "2024-10-10", False),
        ("prices.csv", "2024-10-10", False),
    ],
)
def test_prices_of_another_run_than_the_statements_are_said(tmp_path, source_file, day, is_said):
    publish_run(
        tmp_path,
        [imbalance(1, "1")],
        units=UNITS,
        statement=statement(row("imbalance", "ACME", 1, 1, "90.00", run="C2")),
        balancing_prices=[{"product": "imbalance", "source_file": source_file, "date": day}],
    )
    for language, words in [("en", "The statement is of run C2"), ("es", "La liquidación es la C2")]:
        said = call(tmp_path, "compare", MONTH, "--lang", language, expect=1)
        assert (words in said.stdout + said.stderr) is is_said

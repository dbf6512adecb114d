"""The claim and the working paper: what each holds, the deadline, and the runs that give no claim."""

import shutil
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from cuadre.core.rulebook import seed_rows
from cuadre.core.tables import input_tables
from cuadre.workbench.compare import deadline
from cuadre.workbench.compare.working import STORED_NAMES
from tests.workbench.statements.statements import row, statement
from tests.workbench.support import MONTH, call, line, publish_run

FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "warehouse_format_1"
CALENDAR = """settled_month,run_number,claims_date
    2024-09,2,2024-10-08
    2024-10,2,2024-11-08
    2024-10,3,2025-02-07
    2024-10,4,2025-06-20
    2024-10,5,2025-09-22"""


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def texts_of(book):
    return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)


def test_a_run_of_the_first_release_is_claimed_only_by_the_users_choice(tmp_path):
    warehouse = shutil.copytree(FORMAT_1, tmp_path / "warehouse")
    table = tmp_path / "statement.csv"
    table.write_text("component,unit,date,period,minutes,amount_eur\nredispatch,GEN1,2024-01-10,1,60,100.00")
    compare = ("compare", "2024-01", table, "--component", "redispatch")
    [found] = call(warehouse, *compare, "--format", "json", expect=1).rows
    assert (found["verdict"], found["doubt"], found["claimed_eur"]) == ("open", "earlier_version", 0)
    said = {}
    for lang in ("en", "es"):
        claim = ("--claim", tmp_path / f"{lang}.xlsx", "--lang", lang, "--include", found["cause"])
        said[lang] = call(warehouse, *compare, *claim, expect=1).stdout
    english, spanish = (openpyxl.load_workbook(tmp_path / f"{lang}.xlsx") for lang in ("en", "es"))
    # 10 MWh × 1.15 × 100.00, less the 100.00 paid.
    assert dict(english["Claim"].values)["Owed to us"] == "1,050.00 EUR"
    assert dict(spanish["Reclamación"].values)["A nuestro favor"] == "1.050,00 EUR"
    assert "chose to add 1 cause, of 1,050.00 EUR" in dict(english["Claim"].values)["The claimant's choice"]
    assert rows_of(english["Causes"])[0]["ground"] == "Added by the claimant's own choice"
    assert rows_of(english["Ledger lines"])[0]["worked"] == "1.15 × 100.00"
    [working] = rows_of(spanish["Cálculo"])
    assert working["Precio o importe, con sus valores"] == "1,15 × 100,00"
    assert "fase 1" in working["Caso"].lower()
    assert "Anexo" in working["Norma"]
    assert "must receive it in Spanish" in dict(english["Claim"].values)["Not to be sent"]
    assert "No enviar" not in dict(spanish["Reclamación"].values)
    assert ["in Spanish" in said[lang] or "en español" in said[lang] for lang in said] == [True, False]


@pytest.fixture
def mixed(tmp_path):
    """Two amounts are short of quantity × price, one is over, and RIDDLE's has no explanation."""
    rows = [
        f"redispatch,GEN1,2024-10-10,{hour},60,10,50,{euros}"
        for hour, euros in [(1, 400), (3, 470), (5, 507)]
    ]
    table = "\n".join(["component,unit,date,period,minutes,quantity,price,amount_eur", *rows])
    lines = [line(f"h{hour}", "500.00", price="50", period=hour) for hour in (1, 3, 5)]
    lines.append(line("riddle", "-11.00", "-1", unit="RIDDLE", component="redispatch_non_delivery"))
    publish_run(tmp_path, lines, statement=table)
    return tmp_path


def test_the_claim_holds_only_what_is_asked_and_the_working_paper_the_rest(mixed):
    dropped = ("--exclude", "amount-redispatch-GEN1-10T0200")
    call(mixed, "compare", MONTH, "--claim", mixed / "claim.xlsx", *dropped, expect=1)
    claim, paper = (openpyxl.load_workbook(mixed / f"claim{end}.xlsx") for end in ("", "-working-paper"))
    for sheet in ("Causes", "Differences"):
        figures = [
            (row["statement_eur"], row["due_eur"], row["claimed_eur"]) for row in rows_of(claim[sheet])
        ]
        assert figures == [(400, 500, 100)]
    cover = dict(claim["Claim"].values)
    assert (cover["Owed to us"], cover["The claimant's choice"]) == (
        "100.00 EUR",
        "The claimant chose to leave out 1 cause.",
    )
    assert "texts that Cuadre does not hold" in cover["The law applied"]
    assert {"Deadline", "Note"}.isdisjoint(cover)
    assert "RIDDLE" not in texts_of(claim)
    assert [(row["verdict"], row["difference_eur"]) for row in rows_of(paper["Differences"])] == [
        ("proved", 30),
        ("open", -11),
        ("proved", -7),
    ]
    assert "No deadline is stated" in texts_of(paper)


def test_compare_and_the_claim_say_that_later_texts_are_not_held(tmp_path):
    table = "component,unit,date,period,minutes,amount_eur\nredispatch,GEN1,2026-12-03,1,60,5.00"
    publish_run(tmp_path, [line("a", "5.00", day=date(2026, 12, 3))], month="2026-12", statement=table)
    printed = call(tmp_path, "compare", "2026-12", "--claim", tmp_path / "claim.xlsx").stdout
    cover = dict(openpyxl.load_workbook(tmp_path / "claim.xlsx")["Claim"].values)
    for text in (printed, cover["The law applied"]):
        assert "Later texts, which Cuadre does not hold" in text
        assert "BOE-A-2026-17285" in text


def test_a_working_paper_is_not_replaced_unasked_and_does_not_stop_the_claim(mixed):
    (mixed / "claim-working-paper.xlsx").write_text("my notes")
    assert "left as it was" in call(mixed, "compare", MONTH, "--claim", mixed / "claim.xlsx", expect=1).stdout
    assert (mixed / "claim-working-paper.xlsx").read_text() == "my notes"
    assert (mixed / "claim.xlsx").exists()


@pytest.mark.parametrize(
    ("first", "later", "cause"),
    [
        ({"coefficient_overrides": "name,value\nkmay,2"}, False, "what-if, with coefficients"),
        ({"forced_edition": "2024"}, False, "what-if, under rules"),
        ({}, True, "superseded"),
    ],
)
def test_a_what_if_or_superseded_run_gives_no_claim(tmp_path, first, later, cause):
    stated = statement(row("redispatch", "GEN1", 1, 10, "4.00"))
    run = publish_run(tmp_path, [line("a", "5.00")], statement=stated, **first)
    if later:
        publish_run(tmp_path, [line("a", "6.00")], statement=stated)
    compare = ("compare", MONTH, "--run", run.run_id)
    listed = call(
        tmp_path, *compare, "--format", "json", "--working-paper", tmp_path / "paper.xlsx", expect=1
    )
    assert listed.cells("verdict", "claimed_eur") == [("supported", "0.00")]
    assert cause in listed.stderr
    assert cause in call(tmp_path, *compare, "--claim", tmp_path / "claim.xlsx", expect=2).stderr
    assert [path.name for path in tmp_path.glob("*.xlsx")] == ["paper.xlsx"]


@pytest.mark.parametrize(
    ("name", "today", "said"),
    [
        (
            "C2",
            "2024-11-08",
            ["C2 until 2024-11-08", "C3, whose claims close on 2025-02-07", "until 2025-09-22"],
        ),
        ("C2", "2025-02-08", ["C2 has passed: it was 2024-11-08", "C4, whose claims close on 2025-06-20"]),
        ("C4", "2025-09-22", ["C4 has passed", "can be claimed until 2025-09-22"]),
        ("C5", "2025-09-23", ["The last deadline for this month has passed", "closed on 2025-09-22"]),
    ],
)
def test_a_deadline_comes_from_the_calendar_and_is_said_to_have_passed(
    tmp_path, monkeypatch, name, today, said
):
    monkeypatch.setattr(deadline, "today", lambda: date.fromisoformat(today))
    stated = statement(row("redispatch", "GEN1", 1, 10, "4.00", run=name))
    publish_run(tmp_path, [line("a", "5.00")], statement=stated, settlement_calendar=CALENDAR)
    notes = call(tmp_path, "compare", MONTH, "--format", "csv", expect=1).stderr
    assert [words for words in said if words not in notes] == []
    assert ("until" in notes) is (name != "C5")


def test_every_input_that_a_line_can_cite_has_spanish_names():
    cited = {name for evidence in seed_rows("evidence") for name in evidence["input_table"].split()}
    tables = [table for name, table in input_tables().items() if name in cited]
    named = [*tables, *(column for table in tables for column in table.columns.values())]
    assert [thing.name for thing in named if not thing.aliases and thing.name not in STORED_NAMES] == []
    assert cited - input_tables().keys() <= STORED_NAMES.keys()

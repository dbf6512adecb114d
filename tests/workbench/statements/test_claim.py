"""The claim workbook: its words, its deadline, and the runs of the first release."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from cuadre.core.rulebook import seed_rows
from cuadre.core.tables import input_tables
from cuadre.workbench.compare.wording import Wording
from tests.workbench.statements.statements import row, statement
from tests.workbench.support import MONTH, call, line, publish_run

FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "warehouse_format_1"


def first_row(sheet):
    return dict(zip(*list(sheet.values)[:2], strict=True))


def test_a_run_of_the_first_release_is_claimed_in_both_languages(tmp_path):
    warehouse = shutil.copytree(FORMAT_1, tmp_path / "warehouse")
    table = tmp_path / "statement.csv"
    table.write_text("component,unit,date,period,minutes,amount_eur\nredispatch,GEN1,2024-01-10,1,60,100.00")
    for lang in ("en", "es"):
        call(
            warehouse,
            "compare",
            "2024-01",
            table,
            "--claim",
            tmp_path / f"{lang}.xlsx",
            "--lang",
            lang,
            expect=1,
        )
    english, spanish = (openpyxl.load_workbook(tmp_path / f"{lang}.xlsx") for lang in ("en", "es"))
    # 10 MWh × 1.15 × 100.00, less the 100.00 paid.
    assert dict(english["Claim"].values)["Owed to us"] == "1,050.00 EUR"
    assert dict(spanish["Reclamación"].values)["A nuestro favor"] == "1.050,00 EUR"
    assert first_row(english["Ledger lines"])["worked"] == "1.15 × 100.00"
    working = first_row(spanish["Cálculo"])
    assert working["Precio o importe, con sus valores"] == "1,15 × 100,00"
    assert "fase 1" in working["Caso"].lower()
    assert "Anexo" in working["Norma"]


@pytest.mark.parametrize(
    ("name", "dates"),
    [
        ("C2", ["2024-11-08", "2025-02-07", "2025-09-22"]),
        ("C4", ["2025-06-20", "2025-09-22"]),
        ("C5", ["2025-09-22"]),
    ],
)
def test_the_deadlines_are_those_of_this_settlement_the_next_and_the_last(tmp_path, name, dates):
    calendar = """settled_month,run_number,claims_date
        2024-09,2,2024-10-08
        2024-10,2,2024-11-08
        2024-10,3,2025-02-07
        2024-10,4,2025-06-20
        2024-10,5,2025-09-22"""
    stated = statement(row("redispatch", "GEN1", 1, 10, "4.00", run=name))
    publish_run(tmp_path, [line("a", "5.00")], statement=stated, settlement_calendar=calendar)
    notes = call(tmp_path, "compare", MONTH, "--format", "csv", expect=1).stderr
    assert [word.strip(".,") for word in notes.split() if word.startswith("202")] == dates


def test_every_input_that_a_line_can_cite_has_spanish_names():
    words = Wording("es")
    cited = {name for evidence in seed_rows("evidence") for name in evidence["input_table"].split()}
    tables = [table for name, table in input_tables().items() if name in cited]
    named = [*tables, *(column for table in tables for column in table.columns.values())]
    assert [thing.name for thing in named if not thing.aliases and not words.spanish_for(thing.name)] == []
    assert all(map(words.spanish_for, cited - input_tables().keys()))

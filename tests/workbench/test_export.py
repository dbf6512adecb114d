"""`cuadre export`: what is written reads back equal, in tools other than the one that wrote it."""

import csv
from collections import defaultdict
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal

import duckdb
import openpyxl
import polars as pl
import pytest

from cuadre.warehouse.view_files import named_queries, published_views
from cuadre.workbench import export, workbook
from cuadre.workbench.explain import tables
from cuadre.workbench.explain.tables import WORKING_TABLES
from tests.language.support import english_in
from tests.workbench.support import MONTH, call, line, publish_run

AMOUNTS = ["1234567890.12", "-0.01", None, "0.10", "0.20"]
STORAGE_OF_DUCKDB_1_0 = 64
OF_THE_REGISTER = {"claims", "comparisons", "differences"}
EXPORTED = {name: view for name, view in published_views().items() if name not in OF_THE_REGISTER}
EXPORTED |= WORKING_TABLES
HISTORIES = {"ledger_history", "participant_ledger_history", "statement_history"}


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    publish_run(path, [line("old", "1.00")], "A1")
    publish_run(path, [line(f"l{n}", amount, period=n + 1) for n, amount in enumerate(AMOUNTS)], "C1")
    return path


def test_csv_keeps_every_digit_and_leaves_a_gap_empty(warehouse, tmp_path):
    call(warehouse, "export", MONTH, "--format", "csv", "-o", tmp_path / "out")
    assert {file.stem for file in (tmp_path / "out").iterdir()} == EXPORTED.keys() - HISTORIES
    with (tmp_path / "out" / "ledger.csv").open(newline="") as file:
        assert [row["amount_eur"] for row in csv.DictReader(file)] == [amount or "" for amount in AMOUNTS]


def test_a_file_name_gives_the_format_and_run_picks_the_run(warehouse, tmp_path):
    call(warehouse, "export", MONTH, "--run", "A1", "-o", tmp_path / "first.parquet")
    amounts = pl.read_parquet(tmp_path / "first.parquet")["amount_eur"]
    assert (amounts.dtype, amounts.to_list()) == (pl.Decimal(18, 2), [Decimal("1.00")])


def test_a_workbook_continues_on_further_sheets(warehouse, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    call(warehouse, "export", MONTH, "--view", "ledger", "-o", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    sheets = [sheet for sheet in book if sheet.title.startswith("ledger")]
    assert [(sheet.title, sheet.max_row) for sheet in sheets] == [
        ("ledger", 3),
        ("ledger (2)", 3),
        ("ledger (3)", 2),
    ]
    header = next(sheets[2].values)
    rows = [dict(zip(header, row, strict=True)) for sheet in sheets for row in sheet.iter_rows(min_row=2)]
    assert [row["amount_eur"].value for row in rows] == [amount and float(amount) for amount in AMOUNTS]
    assert rows[0]["amount_eur"].number_format.startswith("#,##0.00;")
    assert rows[0]["start_utc"].value == datetime(2024, 10, 9, 22)
    assert sheets[2].freeze_panes == "A2"
    assert list(book["Totals"].values)[1] == ("ACME", "constraints", "redispatch", 5, 1, 1234567890.41)


def test_a_workbook_follows_the_language_and_keeps_the_names_of_its_columns(tmp_path):
    terms = [{"name": "measure_mwh", "value": "-15.000"}]
    cites = [{"role": "measure", "input_table": "meters", "span": True}]
    lines = [line("a", None, gap="no offer", gap_es="sin oferta", terms=terms, cites=cites)]
    publish_run(tmp_path / "w", lines, meters="unit,date,period,minutes,energy_mwh\n1.5,2024-10-10,1,60,15.5")
    for language in ("en", "es"):
        call(tmp_path / "w", "export", MONTH, "-o", tmp_path / f"{language}.xlsx", "--lang", language)
        call(tmp_path / "w", "export", MONTH, "-o", tmp_path / f"{language}.csv", "--lang", language)
    assert (tmp_path / "es.csv").read_bytes() == (tmp_path / "en.csv").read_bytes()
    english, spanish = (openpyxl.load_workbook(tmp_path / f"{language}.xlsx") for language in ("en", "es"))
    assert [next(sheet.values) for sheet in spanish.worksheets[1:-1]] == [
        next(sheet.values) for sheet in english.worksheets[1:-1]
    ]
    rows = {
        sheet.title: dict(zip(*list(sheet.values)[:2], strict=True))
        for sheet in spanish
        if sheet.max_row == 2
    }
    assert rows["ledger"]["gap"] == "sin oferta"
    assert (rows["line_values"]["value"], rows["line_values"]["number"]) == ("-15,000", -15)
    assert rows["line_inputs"]["role"] == "medida"
    assert "unit=1.5;" in rows["line_inputs"]["row_values"]
    assert "energy_mwh=15,500" in rows["line_inputs"]["row_values"]
    meanings = [meaning for *_column, meaning in spanish["Columnas"].values]
    assert (
        english_in("\n".join([*meanings, *(str(text) for _label, text in spanish.worksheets[0].values)]))
        == []
    )


def test_a_database_stands_alone_is_described_and_answers_every_query(demo_warehouse, tmp_path):
    path = tmp_path / "it's april.duckdb"
    call(demo_warehouse, "export", "2024-04", "-o", path)
    assert int.from_bytes(path.read_bytes()[12:20], "little") == STORAGE_OF_DUCKDB_1_0
    with duckdb.connect(path, read_only=True, config={"enable_external_access": False}) as connection:
        tables = dict(connection.sql("select table_name, comment from duckdb_tables()").fetchall())
        assert tables == {name: view.description for name, view in EXPORTED.items()}
        assert not connection.sql("from duckdb_columns() where not internal and comment is null").fetchall()
        unanswered = {
            name for name, query in named_queries().items() if not connection.sql(query.sql).fetchall()
        }
    assert unanswered == {"gaps"}


def test_a_line_can_be_recomputed_from_an_export_alone(demo_warehouse, tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "_BATCH_LINES", 1000)
    views = [part for view in ("ledger", *WORKING_TABLES) for part in ("--view", view)]
    call(demo_warehouse, "export", "2024-04", "--format", "csv", "-o", tmp_path, *views)

    def rows(name):
        with (tmp_path / f"{name}.csv").open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    ledger, inputs = rows("ledger"), rows("line_inputs")
    values = {(row["line_id"], row["name"]): row["value"] for row in rows("line_values")}
    assert {row["line_id"] for row in inputs} == {row["line_id"] for row in ledger}
    penalties = [row for row in ledger if row["rule_id"] == "2022.phase_1.shortfall_up"]
    assert penalties
    for penalty in penalties:
        given = defaultdict(Decimal)
        for row in inputs:
            if row["line_id"] == penalty["line_id"]:
                cells = dict(pair.split("=") for pair in row["row_values"].split("; "))
                given[row["input_table"]] += Decimal(cells.get("energy_mwh") or cells.get("price_eur_mwh", 0))
        # P.O. 3.2 Annex I.2: what the meter lacks of the PDVP, at the price paid less the day-ahead price.
        shortfall_mwh = max(-given["redispatches"], min(0, given["meters"] - given["schedules"]))
        price = Decimal(values[penalty["line_id"], "mean_price"]) - given["prices"]
        assert (shortfall_mwh * price).quantize(Decimal("0.01"), ROUND_HALF_UP) == Decimal(
            penalty["amount_eur"]
        )

    best = {row["line_id"]: row["row_values"] for row in inputs if row["role"].startswith("candidates")}
    scheduled = [row for row in ledger if row["rule_id"] == "2022.tertiary.scheduled"]
    assert scheduled
    assert all(f"price_eur_mwh={row['price']};" in best[row["line_id"]] for row in scheduled)


def test_a_workbook_says_when_the_month_is_too_large_for_the_workings(warehouse, tmp_path, monkeypatch):
    assert "line_values, line_inputs" in call(warehouse, "export", MONTH, "-o", tmp_path / "a.xlsx").stdout
    monkeypatch.setattr(export, "WORKBOOK_WORKING_LINES", len(AMOUNTS) - 1)
    assert "too many lines" in call(warehouse, "export", MONTH, "-o", tmp_path / "b.xlsx").stdout
    assert "line_inputs" not in openpyxl.load_workbook(tmp_path / "b.xlsx").sheetnames


@pytest.mark.parametrize(("output", "file"), [("mine.xlsx", "mine.xlsx"), (".", "ledger.csv")])
def test_nothing_is_replaced_unasked(warehouse, tmp_path, output, file):
    (tmp_path / file).write_text("my notes")
    arguments = ["export", MONTH, "--view", "runs", "--view", "ledger", "-o", tmp_path / output]
    arguments += ["--format", file.split(".")[1]]
    assert "add --overwrite" in call(warehouse, *arguments, expect=2).stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(file, "my notes")]
    call(warehouse, *arguments, "--overwrite")
    assert (tmp_path / file).read_bytes() != b"my notes"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--view", "legder"], "there is no view 'legder'"),
        (["-o", "april"], "add --format"),
        (["-o", "april.xlsx", "--format", "csv"], "not a name for --format csv"),
        (["-o", "april.csv", "--view", "ledger", "--view", "runs"], "can hold one view"),
        (["-o", "taken/april.xlsx"], "cannot write"),
    ],
)
def test_a_wrong_call_writes_nothing(warehouse, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").touch()
    assert message in call(warehouse, "export", MONTH, *arguments, expect=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]

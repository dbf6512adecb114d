"""`cuadre sql` and `cuadre runs`."""

import csv
import io
import json
from decimal import Decimal

import duckdb
import pytest

from cuadre.core.output import print_rows, print_wrapped
from cuadre.errors import UsageError
from cuadre.warehouse import Warehouse
from cuadre.warehouse.queries import run_read_only
from cuadre.warehouse.view_files import named_queries
from tests.warehouse.prepared import publish_run, snapshot

LARGE = Decimal("9007199254740993.10")  # no float holds it


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("sql")
    publish_run(home / "warehouse", LARGE, label="a'b", unit="Peñón")
    Warehouse(home / "warehouse").refresh()
    return home


def test_every_format_prints_decimals_exactly(home, cuadre):
    def printed(output_format):
        return cuadre(
            "sql", "select unit, amount_eur, price from ledger", "--format", output_format, cwd=home
        ).stdout

    assert json.loads(printed("json"), parse_float=Decimal) == [
        {"unit": "Peñón", "amount_eur": LARGE, "price": None}
    ]
    assert printed("csv") == f"unit,amount_eur,price\nPeñón,{LARGE},\n"
    assert printed("table").splitlines()[2].split() == ["Peñón", str(LARGE)]


def test_users_text_stays_text(capsys):
    row = ["=1+1", "<b>x</b>", "a'b", "\x1b[2Jtwo\nlines", Decimal("-1.50")]
    print_rows(list("abcde"), [row], "csv")
    assert list(csv.reader(io.StringIO(capsys.readouterr().out)))[1] == ["'=1+1", *row[1:4], "-1.50"]
    print_rows(list("abcde"), [row], "json")
    assert list(json.loads(capsys.readouterr().out)[0].values()) == [*row[:4], -1.5]
    print_rows(list("abcde"), [row], "table")
    assert r"\x1b[2Jtwo\nlines" in capsys.readouterr().out


def test_a_table_leaves_codes_and_decimals_as_they_are(capsys):
    print_rows(["code", "eur"], [("007", Decimal("1.50")), (" 1e3", None), ("[red]", LARGE)])
    assert capsys.readouterr().out.splitlines() == [
        "code                   eur",
        "-----  -------------------",
        "007                   1.50",
        " 1e3",
        "[red]  9007199254740993.10",
    ]


def test_a_long_sentence_runs_on_under_its_column(capsys):
    print_wrapped(["n", "why"], [(1234, "word " * 21), (5, "False")])
    assert capsys.readouterr().out.splitlines()[2:] == [
        "  1,234 " + " word" * 20,
        "         word",
        "      5  False",
    ]


def test_json_holds_whatever_duckdb_gives(capsys):
    print_rows(
        ["a", "b", "c"],
        duckdb.sql("select 1 / 0, 1::hugeint << 70, map {date '2024-04-01': [1.50]}").fetchall(),
        "json",
    )
    assert '{"a": "inf", "b": 1180591620717411303424, "c": {"2024-04-01": [1.50]}}' in capsys.readouterr().out


def test_json_keeps_columns_of_one_name_apart(capsys):
    print_rows(["unit", "unit"], [("A", "B")], "json")
    assert json.loads(capsys.readouterr().out) == [{"unit": "A", "unit_": "B"}]


@pytest.mark.parametrize(
    "statement",
    [
        "copy (select 1) to '{ledger}'",
        "select 1; copy (select 1) to '{home}/out.csv'",
        "explain analyze copy (select 1) to '{home}/out.csv'",
        "/* hi */ explain (analyze) copy (select 1) to '{home}/out.csv'",
        "copy (pivot ledger on unit) to '{home}/out.csv'",
        "export database '{home}/out'",
        "attach '{home}/other.duckdb' (read_write)",
        "set profiling_output = '{home}/out.json'",
        "create table mine as select 1",
        "drop view ledger",
        "",
    ],
)
def test_nothing_that_writes_is_run(home, statement):
    warehouse = Warehouse(home / "warehouse")
    before = snapshot(home)
    sql = statement.format(home=home, ledger=warehouse.find_run("2024-04").result_path("ledger"))
    with warehouse.connect() as connection, pytest.raises((UsageError, duckdb.ParserException)):
        run_read_only(connection, sql)
    assert snapshot(home) == before


@pytest.mark.parametrize(
    "query",
    ["show tables", "describe ledger", "from ledger; -- all", "pivot ledger on unit;", "explain from runs"],
)
def test_every_way_of_reading_is_run(home, query):
    with Warehouse(home / "warehouse").connect() as connection:
        assert run_read_only(connection, query).fetchall()


def test_ready_made_queries_are_listed_and_run_by_name(demo_warehouse, cuadre):
    listed = json.loads(cuadre("sql", "--list", "--format", "json").stdout)
    assert [row["query"] for row in listed] == list(named_queries())
    name = listed[0]["query"]
    by_name = cuadre("sql", name, "--warehouse", demo_warehouse).stdout
    assert (
        by_name == cuadre("sql", "-", "--warehouse", demo_warehouse, input=named_queries()[name].sql).stdout
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["select amount from ledger"], "amount_eur"),
        (["no_such_query"], "--list"),
        (["ledger"], '"from ledger"'),
        (["mine/lost.sql"], "no file mine/lost.sql"),
        (["from ledger", "--warehouse", "elsewhere"], "no warehouse at"),
    ],
)
def test_a_wrong_call_exits_with_2_and_says_what_to_do(home, cuadre, arguments, message):
    assert message in cuadre("sql", *arguments, cwd=home, expect=2).stderr
    assert not (home / "elsewhere").exists()


def test_runs_lists_a_months_runs(home, cuadre):
    (run,) = json.loads(cuadre("runs", "2024-04", "--format", "json", cwd=home).stdout)
    assert (run["label"], run["is_latest"], run["line_count"]) == ("a'b", True, 1)
    assert json.loads(cuadre("runs", "2024-05", "--format", "json", cwd=home).stdout) == []


@pytest.mark.parametrize("arguments", [["--help"], ["sql", "from ledger"], ["runs"]])
def test_reading_imports_no_heavy_library(home, cuadre, arguments):
    log = cuadre(*arguments, cwd=home, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "click" in imported
    assert not imported & {"dagster", "dbt", "great_expectations", "pandas", "polars"}
    assert ("duckdb" in imported) == (arguments != ["--help"])


def test_the_help_lists_each_command_under_its_step(home, cuadre):
    steps = [part.split() for part in cuadre("--help", cwd=home).stdout.split("\n\n")[-3:]]
    assert [step[0] for step in steps] == ["Prepare", "Settle", "Examine"]
    assert all(name in step for name, step in zip(("inspect", "verify", "sql"), steps, strict=True))

"""Units whose names look like formulas, markup or SQL, through a real settlement and out of every door."""

import csv

import duckdb
import openpyxl
import pytest

import cuadre as api
from cuadre.core.output import as_spreadsheet_text
from tests.compiled import NoHelpers
from tests.workbench.pages import open_report, texts
from tests.workbench.support import MONTH, call, line, publish_run
from tests.workbench.web.site import serving

NAMES = ["=1+1", "<b>x</b>", "a'b", "</script><i>", "<r>&amp;</r>"]


pytestmark = pytest.mark.xdist_group("users_text")


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    """Each unit is told to add 10 MWh, meters 4, and has a statement that disagrees."""
    folder = tmp_path_factory.mktemp("inputs")
    hour = "2024-10-10,1,60"
    tables = {
        "units": ("unit,kind,participant", "{0},generation,{0}"),
        "redispatches": ("unit,code,date,period,minutes,energy_mwh", f"{{0}},UPOPVPMER,{hour},10"),
        "schedules": (
            "programme,unit,date,period,minutes,energy_mwh",
            f"PDVP,{{0}},{hour},10\nP48,{{0}},{hour},10",
        ),
        "meters": ("unit,date,period,minutes,energy_mwh", f"{{0}},{hour},4"),
        "statement": (
            "component,unit,date,period,minutes,amount_eur",
            f"redispatch,{{0}},{hour},1.00\nredispatch_non_delivery,{{0}},{hour},-90.00",
        ),
    }
    for table, (header, row) in tables.items():
        (folder / f"{table}.csv").write_text("\n".join([header, *map(row.format, NAMES)]) + "\n")
    prices = [f"day_ahead,2024-10-10,{period},60,100\n" for period in range(1, 25)]
    (folder / "prices.csv").write_text("market,date,period,minutes,price_eur_mwh\n" + "".join(prices))
    warehouse = tmp_path_factory.mktemp("it's [mine]") / "warehouse"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cuadre.pipeline.month.Processes", NoHelpers)
        api.settle(MONTH, folder, label="<u>C1", warehouse=warehouse)
    return warehouse


def units_in(sheet):
    position = next(sheet.values).index("unit")
    return {str(row[position].value) for row in sheet.iter_rows(min_row=2)}


def test_in_the_page_and_its_charts(browser, settled, tmp_path):
    open_report(browser, settled, MONTH, tmp_path, "--unit", "a'b")
    for selector in ("#by-participant td:first-child", "#heat-map .name"):
        assert set(NAMES) <= set(texts(browser, selector)), selector
    assert "(<u>C1)" in texts(browser, "header p")[0]
    assert texts(browser, "main b, main i, header u") == []


def test_in_the_workbench_and_its_downloads(settled):
    with serving(settled) as site:
        month = site.get(f"/months/{MONTH}")
        pages = [month, *(site.get(f"/months/{MONTH}/{name}") for name in ("statement", "findings", "runs"))]
        for name in NAMES:
            day = site.get(f"/months/{MONTH}", unit=name, day="2024-10-10")
            # 10 MWh at 1.15 × 100, and 6 MWh not delivered at 115 − 100.
            assert day.texts("dd", "a")[0] == "1,060.00 €"
            assert day.texts("h1") == [f"{name}, Thursday 10 October 2024"]
            assert site.get(month.link(name)).texts("h1") == [f"{name}, October 2024"]
        pages += [day, site.get(day.link("Redispatch not delivered", "/lines/")), site.get("/lines/<b>x")]
        assert not [tag for page in pages for tag in ("b", "i", "u", "r", "script") if page.all(tag)]
        book = site.get(f"/months/{MONTH}", format="xlsx").workbook
    assert units_in(book["Lines"]) == units_in(book["By unit"]) == set(NAMES)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_in_workbooks(settled, tmp_path):
    call(settled, "export", MONTH, "-o", tmp_path / "month.xlsx")
    call(settled, "compare", MONTH, "--participant", "a'b", "--claim", tmp_path / "claim.xlsx", expect=1)
    for name, sheets in [("month", ["ledger"]), ("claim", ["Differences", "Statement rows", "Ledger lines"])]:
        book = openpyxl.load_workbook(tmp_path / f"{name}.xlsx")
        assert all(units_in(book[sheet]) == set(NAMES) for sheet in sheets)
        assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_in_csv_a_formula_gets_an_apostrophe(settled, tmp_path):
    call(settled, "export", MONTH, "-o", tmp_path / "ledger.csv")
    printed = call(settled, "compare", MONTH, "--format", "csv", expect=1).stdout
    for text in ((tmp_path / "ledger.csv").read_text(), printed):
        assert {row["unit"] for row in csv.DictReader(text.splitlines())} == {"'=1+1", *NAMES[1:]}


def test_exported_and_printed_csv_guard_the_same_texts(tmp_path):
    names = ["=A1", "+A1", "-A1", "@A1", "\tA1", "-1.5", "+1", "-1+1", "A=1", "-", "-1\n=A1"]
    publish_run(tmp_path / "w", [line(name, "1.00", period=n, unit=name) for n, name in enumerate(names, 1)])
    call(tmp_path / "w", "export", MONTH, "-o", tmp_path / "ledger.csv")
    with (tmp_path / "ledger.csv").open(newline="") as file:
        assert [row["unit"] for row in csv.DictReader(file)] == list(map(as_spreadsheet_text, names))


def test_in_databases_and_parquet(settled, tmp_path):
    for name in ("month.duckdb", "ledger.parquet"):
        call(settled, "export", MONTH, "--view", "ledger", "-o", tmp_path / name)
    with duckdb.connect(tmp_path / "month.duckdb", read_only=True) as connection:
        for rows in (connection.table("ledger"), connection.read_parquet(str(tmp_path / "ledger.parquet"))):
            assert {unit for (unit,) in rows.select("unit").fetchall()} == set(NAMES)


def test_in_a_diff(tmp_path):
    for value in (1, 2):
        lines = [
            line(
                name, f"{value}.00", unit=name, cites=[{"input_table": "meters", "unit": name, "span": True}]
            )
            for name in NAMES
        ]
        meters = "".join(f"\n{name},2024-10-10,1,60,{value}" for name in NAMES)
        publish_run(tmp_path, lines, meters="unit,date,period,minutes,energy_mwh" + meters)
    tied = call(tmp_path, "diff", MONTH, "--show", "inputs", "--format", "json").cells("unit", "lines")
    assert set(tied) == {(name, 1) for name in NAMES}
    assert "\n'=1+1,redispatch," in call(tmp_path, "diff", MONTH, "--format", "csv").stdout

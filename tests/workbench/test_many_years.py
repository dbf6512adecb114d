"""A warehouse of many years shows the recent ones, and says where the others are."""

from datetime import date

import pytest

from cuadre.warehouse import Warehouse
from cuadre.workbench.web import cache
from tests.workbench.support import MONTH, call, line, publish_run
from tests.workbench.web.site import serving

MONTHS = ["2022-12", "2023-01", "2023-12", "2024-01"]


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("years")
    for month in MONTHS:
        publish_run(folder, [line("a", "10.00", day=date.fromisoformat(f"{month}-10"))], month=month)
    return folder


@pytest.fixture(autouse=True)
def two_months_are_recent(monkeypatch):
    monkeypatch.setattr("cuadre.warehouse.history._RECENT_MONTHS", 2)


@pytest.mark.parametrize("command", ["runs", "position"])
def test_a_table_has_whole_recent_years_and_a_script_gets_them_all(warehouse, command):
    table = call(warehouse, command)
    assert [row[:7] for row in table.stdout.splitlines() if row.startswith("20")] == MONTHS[1:]
    assert "The years before 2023 are left out" in table.stderr
    listed = call(warehouse, command, "--format", "json")
    assert ([row["month"] for row in listed.rows], listed.stderr) == (MONTHS, "")


def test_people_get_the_runs_under_plain_headings(warehouse):
    headings, _rule, row = call(warehouse, "runs", "2023-01", "--lang", "es").stdout.splitlines()
    assert headings.split()[:3] == ["mes", "ejecución", "etiqueta"]
    assert row.startswith("2023-01") and row.endswith("última ejecución")


def test_the_front_page_leads_to_the_other_years(warehouse):
    with serving(warehouse) as site:
        front = site.get("/")
        earlier = site.get(front.link("2022"))
    assert [row[:2] for row in front.rows("#months") if row[0].isdigit()] == [
        ["2024", "10.00"],
        ["2023", "20.00"],
    ]
    assert [row[0] for row in earlier.rows("#months")] == ["2022", "December 2022"]
    assert earlier.texts("#other-years", "a") == ["2024", "2023"]


def test_the_front_page_does_not_compare_again_what_was_recorded(tmp_path, monkeypatch):
    stated = "component,unit,date,period,minutes,amount_eur\nredispatch,GEN1,2024-10-10,1,60,7.00"
    publish_run(tmp_path, [line("a", "10.00")], statement=stated)

    def state():
        with serving(tmp_path) as site:
            # A download waits for the comparison, and a page does not.
            downloaded = list(site.get("/", format="xlsx").workbook["Months"].values)
            return site.get("/").rows("#states")[0][3], downloaded

    compared_now = state()
    assert compared_now[0] == "differs 1 difference, net 3.00 €"
    monkeypatch.setattr(Warehouse, "refresh", lambda self: None)
    call(tmp_path, "compare", MONTH, expect=1)
    monkeypatch.delattr(cache, "connect_comparison")
    assert state() == compared_now

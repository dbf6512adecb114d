"""A line's page, the statement and two runs; and every page of a warehouse of format 1."""

import re
import shutil
from concurrent.futures import Future
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from cuadre.warehouse import Warehouse
from cuadre.workbench.web import cache
from cuadre.workbench.web import pages as web_pages
from tests.workbench.support import MONTH, line, publish_run
from tests.workbench.web.site import serving, text_of

FORMAT_1 = Path(__file__).parents[2] / "fixtures" / "warehouse_format_1"
APRIL = "/months/2024-04"


def test_a_line_shows_the_statements_figure_and_leads_to_its_difference(demo_site):
    day = demo_site.get(APRIL, unit="DEMO-GAS2", day="2024-04-13", component="redispatch")
    line_ids = {row[0]: row[-1] for row in day.rows("#lines")}
    page = demo_site.get(f"/lines/{line_ids['11:00–12:00']}")
    assert page.rows("#history")[-1] == ["Ledger less statement", "250.00"]
    difference = demo_site.get(page.link("See the difference, which is proved"))
    assert [row[0] for row in difference.rows("#entries")] == ["Calculated", "Stated"]
    assert demo_site.get(f"/lines/{line_ids['12:00–13:00']}").rows("#history")[-1][1] == "0.00"


def test_two_runs_lead_to_a_removed_line_which_keeps_its_address(demo_site):
    page = demo_site.get(f"{APRIL}/runs")
    changed = page.rows("#lines")
    assert sorted(row[0] for row in changed) == [f"2024-04-10 {h}:00–{h + 1}:00" for h in (11, 12, 13, 14)]
    assert all((row[1], row[4], f"-{row[5]}") == ("DEMO-GAS1", "–", row[3]) for row in changed)
    assert len(demo_site.get(page.link("DEMO-ALFA")).rows("#lines")) == 4
    assert demo_site.get(f"{APRIL}/runs", participant="DEMO-BRAVO").rows("#lines") == []

    removed = demo_site.get(urlsplit(page.link("Redispatch not delivered")).path)
    assert "(C2) does not have this line" in removed.text
    assert [row[-1] for row in removed.rows("#history")] == [changed[0][3], "no such line"]


def test_two_runs_download(demo_site):
    assert "madrid_time" in next(
        demo_site.get(f"{APRIL}/runs", format="xlsx").workbook["Changed lines"].values
    )


def test_a_units_imbalance_cost_is_marked_and_opens_the_line_of_its_brp(party_warehouse):
    with serving(party_warehouse) as site:
        day = site.get("/months/2025-11", unit="DEMO-CYCLE", day="2025-11-13")
        # For an hour from 11:00 the unit does not deliver 60 MW of tertiary, so it is 15 MWh short a quarter.
        bars = [link for link in day.all("#day", "a") if link.find("rect[@class='imbalance']") is not None]
        assert [text_of(bar)[:40] for bar in bars] == [
            f"{quarter}, an imbalance of -15.000 MWh"
            for quarter in ("11:00–11:15", "11:15–11:30", "11:30–11:45", "11:45–12:00")
        ]
        assert {"Share of group penalties", "Imbalance cost"} <= set(day.texts("dt"))
        page = site.get(bars[0].get("href"))
    assert page.texts("h1") == ["Imbalance, DEMO-OMEGA"]
    assert "11:00–11:15" in page.texts("dd")[1]
    [price] = page.all("#inputs", "td[@data-label='product']")
    assert price.text == "imbalance"


def test_no_page_waits_for_a_long_comparison(tmp_path, monkeypatch):
    statement = "component,unit,date,period,minutes,amount_eur\nredispatch,GEN1,2024-10-10,1,60,2.00"
    publish_run(tmp_path, [line("a", "3.00")], statement=statement)
    gate, compare = Future(), cache.connect_comparison
    monkeypatch.setattr(cache, "connect_comparison", lambda run: gate.result(120) and compare(run))
    with serving(tmp_path) as site:
        with monkeypatch.context() as patch:
            patch.setattr(web_pages, "_QUICK_LINES", 0)
            pages = site.get("/"), site.get(f"/months/{MONTH}/statement")
        gate.set_result(True)
        assert "still being compared" in pages[0].text
        assert pages[1].all("meta[@http-equiv='refresh']")
        assert "1 difference, net 1.00 €" in site.get("/").text


def test_every_kind_of_link_works_on_format_1_and_nothing_is_written(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "warehouse")
    files = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    pending, kinds = ["/"], set()
    with serving(folder) as site:
        while pending:
            parts = urlsplit(href := pending.pop())
            kind = (
                parts.path,
                *sorted(parse_qs(parts.query).keys() & {"unit", "day", "format"}),
            )
            if parts.path and kind not in kinds:
                kinds.add(kind)
                page = site.get(href)
                assert page.status == 200, href
                if "format" in kind:
                    assert page.workbook.sheetnames[0] == "About"
                else:
                    hrefs = [link.get("href") for link in page.all("a")]
                    pending += [
                        href for href in hrefs if "format=" in href or not re.search("run=|language=", href)
                    ]
        [(line_id,)] = (
            Warehouse(folder).find_run("2024-01").connect().sql("select line_id from ledger").fetchall()
        )
        text = site.get(f"/lines/{line_id}").text
    assert {(f"/lines/{line_id}", "format"), ("/months/2024-01", "day", "unit")} <= kinds
    assert "115.00 EUR/MWh" in text
    assert "older than the record of assumptions" in text
    assert {path: path.stat().st_mtime_ns for path in folder.rglob("*")} == files

"""Every total opens parts that add up to it, and every view downloads. The figures are worked by hand."""

import re
from datetime import date
from decimal import Decimal

import pytest

from cuadre.workbench.web import pages as web_pages
from cuadre.workbench.web.views import totals
from tests.workbench.support import MONTH, line, publish_run
from tests.workbench.web.site import euros_of, serving

LONG_DAY = date(2024, 10, 27)
PAGE = f"/months/{MONTH}"
PENALTY = {"service": "tertiary", "component": "tertiary_non_delivery", "minutes": 15}
LINES = [
    line("a", "1000.00", period=10),
    line("b", "200.00", unit="GEN2", assumptions=["A guess."]),
    line("c", "-30.00", unit="GEN3", participant="OTHER", period=3, day=LONG_DAY),
    line("d", "4.00", unit="GEN3", participant="OTHER", period=4, day=LONG_DAY),
    line("e", "-0.50", unit="Z1", period=37, **PENALTY),
    line("f", None, unit="GEN4", participant=None, gap="no price"),
]
UNITS = "unit,kind,participant,zone\nGEN1,generation,ACME,Z1\nGEN2,generation,ACME,"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("warehouse")
    results = {"assumptions": [{"text": "A guess.", "remedy": "Add the meter."}]}
    publish_run(path, [line("old", "7.00")], "A1")
    publish_run(path, LINES, results=results, units=UNITS)
    publish_run(path, [line("dream", "9.00")], coefficient_overrides="name,value\nkmay,2")
    with serving(path) as served:
        yield served


def test_the_front_page_adds_up_the_latest_run_alone(site):
    assert site.get("/").rows("#months") == [
        ["2024", "1,173.50 leaves out 1 gap", "1,174.00 leaves out 1 gap", "-0.50"],
        ["October 2024 provisional", "1,173.50 leaves out 1 gap", "1,174.00 leaves out 1 gap", "-0.50"],
    ]
    assert site.get("/", service="tertiary").rows("#months")[0] == ["2024", "-0.50", "-0.50"]


@pytest.mark.parametrize("filters", [{}, {"only": "charged"}, {"unit": "GEN3"}])
def test_every_total_opens_a_page_with_that_total_and_its_parts_add_up(site, monkeypatch, filters):
    monkeypatch.setattr(totals, "_ROWS_SHOWN", 2)
    page = site.get(PAGE, **filters)
    net_eur = euros_of(page.all("dd", "a")[0])
    assert net_eur == {(): Decimal("1173.50"), ("only",): Decimal("-30.50"), ("unit",): -26}[tuple(filters)]
    tables = ["#by-service"] if "unit" in filters else ["#by-service", "#by-unit", "#by-participant"]
    breakdowns = [
        [[*row[-1].iter()][-1] for row in page.all(table, "tr") if "part" in row.get("class", "")]
        for table in tables
    ]
    days = [(day.get("href"), day[1]) for day in page.all("#by-day", "a[span]")]
    for parts in [days, *([(link.get("href"), link) for link in links] for links in breakdowns)]:
        known = [(href, euros_of(figure)) for href, figure in parts if figure.text != "unknown"]
        assert sum(amount_eur for _, amount_eur in known) == net_eur
        for href, amount_eur in known:
            if href:
                assert euros_of(site.get(href).all("dd", "a")[0]) == amount_eur


def test_a_count_opens_a_list_of_that_length(site):
    page = site.get(PAGE)
    counts = {
        link.get("href"): int(re.search("[0-9]+", link.text)[0])
        for link in page.all("a")
        if link.get("href").endswith("#lines")
        and re.fullmatch(r"\D*[0-9]+( lines?| gaps?)?", link.text or "")
    }
    assert {counts[f"{PAGE}#lines"], counts[f"{PAGE}?only=gaps#lines"]} == {6, 1}
    assert {href: len(site.get(href).rows("#lines")) for href in counts} == counts


def test_the_rest_of_a_long_list_is_one_click_away_and_pages_miss_no_line(site, monkeypatch):
    monkeypatch.setattr(totals, "_ROWS_SHOWN", 2)
    page = site.get(PAGE)
    every_unit = site.get(page.link("See all 5")).rows("#by-unit")
    assert [row[0] for row in every_unit] == ["GEN4", "GEN1", "GEN2", "GEN3", "Z1", "Net"]
    pages = [page, site.get(page.link("Next")), site.get(PAGE, page=3)]
    assert [row[-1] for page in pages for row in page.rows("#lines")] == list("fabcde")
    assert "ends before this page" in site.get(PAGE, page=4).text


def test_a_gap_is_unknown_and_an_assumption_opens_its_lines(site):
    page = site.get(PAGE)
    assert site.get(page.link("(unknown)")).texts("dd", "a")[0] == "unknown"
    assert page.rows("#assumptions") == [["A guess.", "Add the meter.", "1", "200.00"]]
    assumed = site.get(page.all("#assumptions", "a")[0].get("href"))
    assert [row[-1] for row in assumed.rows("#lines")] == ["b"]


def test_a_day_of_25_hours_tells_its_two_hours_from_two_apart(site):
    page = site.get(PAGE, unit="GEN3", day=LONG_DAY)
    assert [row[0] for row in page.rows("#lines")] == ["02:00–03:00 CEST", "02:00–03:00 CET"]
    assert [bar.get("x") for bar in page.all("#day", "a", "rect")] == ["8.0%", "12.0%"]


def test_a_units_day_marks_its_zones_penalty_and_does_not_count_it(site):
    page = site.get(PAGE, unit="GEN1", day="2024-10-10")
    [marked] = page.all("#day", "rect[@class='penalty']", "title")
    assert marked.text.startswith("09:00–09:15, Tertiary and RR energy not delivered of Z1")
    assert [row[-1] for row in page.rows("#group-penalties")] == ["e"]
    assert page.texts("dd", "a")[0] == "1,000.00 €"
    assert not site.get(PAGE, unit="GEN2", day="2024-10-10").all("#group-penalties")


def test_links_keep_to_the_run_that_was_asked_for(site):
    page = site.get(site.get(PAGE, run="A1").link("GEN1"))
    assert page.texts("dd", "a")[0] == "7.00 €"
    assert "not the month's latest run" in page.text


def test_moving_to_another_run_keeps_the_filters(site):
    page = site.get(PAGE, run="A1", unit="GEN1", only="paid")
    [to_latest] = page.all("p[@class='notice']", "a")
    pages = [site.get(link.get("href")) for link in [to_latest, *page.all("#other-runs", "a")]]
    assert [other.texts("dd", "a")[0] for other in pages] == ["1,000.00 €", "9.00 €", "1,000.00 €"]


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [("unit", "gen 3", "GEN3"), ("participant", "OTHRE", "OTHER"), ("service", "tertairy", "tertiary")],
)
def test_a_mistyped_filter_is_unknown_and_offers_the_nearest(site, name, typed, meant):
    page = site.get(PAGE, only="charged", **{name: typed})
    assert (page.status, page.texts("#nearest", "a")[0]) == (404, meant)
    assert page.link(meant) == f"{PAGE}?only=charged&{name}={meant}"
    assert page.link("Show the page without this filter") == f"{PAGE}?only=charged"


def test_a_known_name_with_no_lines_is_not_a_mistake(site):
    assert "No line of this run meets the filters" in site.get(PAGE, service="rr").text


def test_a_download_holds_the_run_that_its_page_showed(tmp_path):
    publish_run(tmp_path, [line("a", "2.00")])
    with serving(tmp_path) as site:
        href = site.get(PAGE).link("Download as a spreadsheet")
        publish_run(tmp_path, [line("a", "3.00")])
        assert site.get(PAGE).texts("dd", "a")[0] == "3.00 €"
        assert list(site.get(href).workbook["By unit"].values)[1] == ("GEN1", 1, 0, 2)


def test_a_download_keeps_the_filters_and_says_when_it_is_cut(site, monkeypatch):
    href = site.get(PAGE, participant="OTHER").link("Download as a spreadsheet")
    header, *rows = site.get(href).workbook["Lines"].values
    cells = [(row[header.index("madrid_time")], row[header.index("amount_eur")]) for row in rows]
    assert cells == [("2024-10-27 02:00–03:00 CEST", -30), ("2024-10-27 02:00–03:00 CET", 4)]
    monkeypatch.setattr(web_pages, "DOWNLOAD_ROWS", 1)
    assert "first 1 rows of 2" in dict(site.get(href).workbook["About"].values)["Sheet Lines is not whole"]

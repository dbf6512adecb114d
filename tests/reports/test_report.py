"""`cuadre report`, opened in a real browser with no network."""

from selenium.webdriver import ActionChains
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from tests.reports.pages import open_report, plotted, texts
from tests.reports.support import MONTH, call, demo_rows, line, publish_run


def test_the_demo_month(browser, demo_warehouse, tmp_path):
    open_report(browser, demo_warehouse, "2024-04", tmp_path, "--units", "3", "--unit", "DEMO-WIND")
    assert texts(browser, "h1") == ["Adjustment services, April 2024"]
    assert "DEMO-HYDRO 2024-04-18 period 66 18-66-up1" in " ".join(texts(browser, "#passed-over td"))
    at_stake = [abs(float(text.replace(",", ""))) for text in texts(browser, "#findings > div td.number")]
    assert at_stake == sorted(at_stake, reverse=True) != []

    prices = [float(row["price_eur_mwh"]) for row in demo_rows("prices") if row["market"] == "day_ahead"]
    by_quarter = [price for price in prices for _ in range(4)]
    negative = [price for price in by_quarter if price < 0]
    assert plotted(browser, "prices-chart", "y") == [by_quarter, negative]
    assert len(texts(browser, "#prices-chart .scatterlayer .point")) == len(negative)
    assert f"{len(negative) // 4} h below zero" in texts(browser, "#prices .note")[0]
    assert texts(browser, "#marginals-chart .legendtext") == [
        "scheduled up",
        "scheduled down",
        "direct up",
        "direct down",
    ]
    assert not [
        button
        for button in browser.find_elements("css selector", ".modebar-btn")
        if "Share" in button.get_attribute("data-title")
    ]

    # Beside the unit asked for, the two that deviated most.
    units = texts(browser, "#heat-map .ytick text")
    assert units == texts(browser, "#unit-choice option")
    assert (len(units), units[0]) == (3, "DEMO-WIND")
    assert "Showing 3 of" in texts(browser, "#deviations .note")[0]

    # The wind farm's telemetry is out around noon of the 9th: a break in the line, not a fall to zero.
    noon = 8 * 96 + 48
    _, telemetry, meter = plotted(browser, "unit-chart", "y")
    assert telemetry[noon] is None
    assert meter[noon] > 0
    assert plotted(browser, "heat-map", "x")[1][0] == "2024-04-09"

    choice = Select(browser.find_element("id", "unit-choice"))
    choice.select_by_index(2)
    assert plotted(browser, "unit-chart", "y")[2] != meter

    # The middle of the map is the second unit, in the middle of the month.
    cells = browser.find_element("css selector", "#heat-map .nsewdrag")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", cells)
    ActionChains(browser).move_to_element_with_offset(cells, 10, 0).pause(0.3).click().perform()
    WebDriverWait(browser, 60).until(lambda _: choice.first_selected_option.text == units[1])
    shown_from = browser.execute_script("return document.getElementById('unit-chart').layout.xaxis.range[0]")
    assert shown_from.startswith("2024-04-16")


def test_a_month_with_few_inputs_says_what_it_lacks(browser, tmp_path):
    publish_run(tmp_path / "warehouse", [line("a", "1234.50"), line("b", None, component="kbo")])
    open_report(browser, tmp_path / "warehouse", MONTH, tmp_path)
    assert texts(browser, "#totals td.number") == [
        "1",
        "1",
        "unknown",
        "1",
        "0",
        "1,234.50",
        "2",
        "1",
        "1,234.50",
    ]
    assert "leaves out 1 line without a price" in texts(browser, ".notice")[0]
    for section in ("prices", "marginals", "deviations", "findings", "passed-over"):
        assert texts(browser, f"#{section} .empty"), section
    assert texts(browser, ".js-plotly-plot") == []


def test_an_unknown_unit_is_refused(tmp_path):
    publish_run(tmp_path / "warehouse", [])
    outcome = call(
        tmp_path / "warehouse", "report", MONTH, "--unit", "NOPE", "-o", tmp_path / "r.html", expect=2
    )
    assert "unit 'NOPE'" in outcome.stderr
    assert not (tmp_path / "r.html").exists()

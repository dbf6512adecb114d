"""`cuadre report`, opened in a real browser with no network."""

from selenium.webdriver import ActionChains
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from tests.workbench.pages import open_report, plotted, texts
from tests.workbench.support import MONTH, call, demo_rows, line, publish_run


def test_the_demo_month(browser, stated_demo, tmp_path):
    open_report(browser, stated_demo, "2024-04", tmp_path, "--units", "3", "--unit", "DEMO-WIND")
    assert texts(browser, "h1") == ["Adjustment services, April 2024"]
    assert "DEMO-HYDRO 2024-04-18 16:15–16:30 18-66-up1" in " ".join(texts(browser, "#passed-over td"))
    at_stake = [abs(float(text.replace(",", ""))) for text in texts(browser, "#findings > div td.number")]
    assert at_stake == sorted(at_stake, reverse=True) != []
    assert texts(browser, "main a") == []

    # The start and the deviation both begin at nine, though one counts hours and the other quarter-hours.
    findings = [row for row in texts(browser, "#findings > div tr") if "DEMO-GAS2 2024-04-13 09:00" in row]
    assert len(findings) >= 2
    query = "select line_id from ledger where unit = 'DEMO-GAS2' and start_local = '2024-04-13 09:00'"
    line_ids = [
        line_id for (line_id,) in call(stated_demo, "sql", query, "--format", "json").cells("line_id")
    ]
    assert all(line_id in row for row in findings for line_id in line_ids)
    assert texts(browser, "#by-unit .part td:first-child")[0] == "DEMO-GAS2"
    assert "1 difference" in texts(browser, "#verdict")[0]
    assert "250.00" in texts(browser, "#statement tr")[-1]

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
    assert texts(browser, "#day-title")[0].endswith(f"lines of {units[1]} on 2024-04-16")
    browser.execute_script("showLines('DEMO-WIND', '2024-04-07')")
    shown = texts(browser, "#day-lines tr[data-unit]:not([hidden])")
    assert shown
    assert all(row.startswith("2024-04-07") and "DEMO-WIND" in row for row in shown)


def test_a_month_with_few_inputs_says_what_it_lacks(browser, tmp_path):
    publish_run(tmp_path / "warehouse", [line("a", "1234.50"), line("b", None, component="kbo")])
    open_report(browser, tmp_path / "warehouse", MONTH, tmp_path)
    assert texts(browser, "#totals .within, #totals .total") == [
        "Redispatched energy Energía redespachada por restricciones técnicas 1 0 1,234.50",
        "Pumping surcharge (KBO) Recargo por consumo de bombeo (KBO) 1 1 unknown",
        "Net 2 1 1,234.50",
    ]
    assert "every total leaves them out" in texts(browser, ".notice")[0]
    assert texts(browser, ".figures div")[-1] == "Without a price unknown 1 line"
    for section in ("statement", "prices", "marginals", "deviations", "findings", "passed-over"):
        assert texts(browser, f"#{section} .empty"), section
    assert texts(browser, ".js-plotly-plot") == []


def test_an_unknown_unit_is_refused(tmp_path):
    publish_run(tmp_path / "warehouse", [])
    outcome = call(
        tmp_path / "warehouse", "report", MONTH, "--unit", "NOPE", "-o", tmp_path / "r.html", expect=2
    )
    assert "unit 'NOPE'" in outcome.stderr
    assert not (tmp_path / "r.html").exists()

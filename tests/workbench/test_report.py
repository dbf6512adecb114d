"""`cuadre report`, opened in a real browser with no network."""

from datetime import date, datetime, timedelta

import pytest

from tests.language.support import english_in
from tests.workbench.pages import open_report, plotted, texts
from tests.workbench.support import MONTH, call, demo_rows, line, publish_run


def shown_charts(browser):
    script = """
        const titles = [...document.querySelectorAll("#unit h3")];
        return titles.filter((title) => title.offsetParent).map((title) => title.innerText)
    """
    return browser.execute_script(script)


def test_the_demo_month(browser, stated_demo, tmp_path):
    open_report(browser, stated_demo, "2024-04", tmp_path, "--units", "3", "--unit", "DEMO-WIND")
    assert texts(browser, "h1") == ["Adjustment services, April 2024"]
    assert "DEMO-HYDRO 2024-04-18 16:15–16:30 18-66-up1" in " ".join(texts(browser, "#passed-over td"))
    at_stake = [abs(float(text.replace(",", ""))) for text in texts(browser, "#findings > div td.number")]
    assert at_stake == sorted(at_stake, reverse=True) != []
    assert texts(browser, "main a:not([href^='#']), script") == []

    # The start and the deviation both begin at nine, though one counts hours and the other quarter-hours.
    findings = [row for row in texts(browser, "#findings > div tr") if "DEMO-GAS2 2024-04-13 09:00" in row]
    assert len(findings) >= 2
    query = "select line_id from ledger where unit = 'DEMO-GAS2' and delivery_date = '2024-04-13'"
    line_ids = [
        line_id for (line_id,) in call(stated_demo, "sql", query, "--format", "json").cells("line_id")
    ]
    assert all(any(line_id in row for line_id in line_ids) for row in findings)
    assert texts(browser, "#by-unit .part td:first-child")[0] == "DEMO-GAS2"
    assert "1 difference" in texts(browser, "#verdict")[0]
    assert "250.00" in texts(browser, "#statement tr")[-1]

    prices = [float(row["price_eur_mwh"]) for row in demo_rows("prices") if row["market"] == "day_ahead"]
    by_quarter = [price for price in prices for _ in range(4)]
    negative = [price for price in by_quarter if price < 0]
    assert plotted(browser, "#prices", "day-ahead") == pytest.approx(dict(enumerate(by_quarter)), abs=0.1)
    dots = browser.find_element("css selector", "#prices .panel .dots").get_attribute("d")
    assert dots.count("M") == len(negative)
    assert f"{len(negative) // 4} h below zero" in texts(browser, "#prices .note")[0]
    assert texts(browser, "#marginals .legend span") == [
        "Scheduled, up",
        "Scheduled, down",
        "Direct, up",
        "Direct, down",
    ]

    # Beside the unit asked for, the two that deviated most.
    units = texts(browser, "#heat-map .name")
    assert (len(units), units[0]) == (3, "DEMO-WIND")
    assert "Showing 3 of" in texts(browser, "#map + .note")[0]
    assert shown_charts(browser) == ["DEMO-WIND, April 2024"]

    # The wind farm's telemetry is out around noon of the 9th: a break in the line, not a fall to zero.
    browser.find_element("css selector", "#heat-map a.faulty").click()
    [title] = shown_charts(browser)
    assert title.startswith("DEMO-WIND, 2024-04-09")
    assert 48 not in plotted(browser, ":target", "telemetry")
    assert plotted(browser, ":target", "meter")[48] > 0
    assert 8 * 96 + 48 not in plotted(browser, "#unit-1", "telemetry")

    browser.find_element("css selector", ":target [rel=prev]").click()
    browser.find_element("css selector", ":target [rel=prev]").click()
    assert shown_charts(browser)[0].startswith("DEMO-WIND, 2024-04-07")
    query = "select line_id from ledger where unit = 'DEMO-WIND' and delivery_date = '2024-04-07'"
    of_day = {line_id for (line_id,) in call(stated_demo, "sql", query, "--format", "json").cells("line_id")}
    assert set() < set(texts(browser, ":target .id")) <= of_day

    browser.find_element("link text", units[1]).click()
    assert shown_charts(browser) == [f"{units[1]}, April 2024"]

    open_report(browser, stated_demo, "2024-04", tmp_path, "--units", "1", "--lang", "es")
    assert texts(browser, "h1") == ["Servicios de ajuste, abril de 2024"]
    assert english_in("\n".join(texts(browser, "h2, h3, p, th, td, .legend, .figures div"))) == []


@pytest.mark.parametrize(
    ("day", "midnight_utc", "hours", "hours_to_three"),
    [
        (date(2024, 10, 27), datetime(2024, 10, 26, 22), 25, 4),
        (date(2024, 3, 31), datetime(2024, 3, 30, 23), 23, 2),
    ],
)
def test_each_hour_of_a_long_or_short_day_has_its_own_place(
    browser, tmp_path, day, midnight_utc, hours, hours_to_three
):
    """In its nth hour the price is n euros, and the meter n kWh a quarter-hour, which is 0.004 n MW."""
    starts = {midnight_utc + timedelta(minutes=15 * slot): slot // 4 + 1 for slot in range(4 * hours)}
    results = {
        "quarter_prices": [
            {"start_utc": start, "delivery_date": day, "in_month": True, "pmd_eur_mwh": n}
            for start, n in starts.items()
        ],
        "reconciliation": [
            {"unit": "GEN1", "start_utc": start, "meter_mwh": n / 1000} for start, n in starts.items()
        ],
        "reconciliation_totals": [
            {
                "unit": "GEN1",
                "delivery_date": day,
                "diagnosis": "no_schedule",
                "quarters": 4 * hours,
                "first_period": 1,
            }
        ],
    }
    month, chart = f"{day:%Y-%m}", f"#unit-1-{day.day}"
    publish_run(tmp_path / "warehouse", [], month=month, results=results)
    open_report(browser, tmp_path / "warehouse", month, tmp_path, "--lang", "es")

    of_day = dict(enumerate(starts.values()))
    of_month = {96 * (day.day - 1) + slot: n for slot, n in of_day.items()}
    assert plotted(browser, "#prices", "day-ahead") == pytest.approx(of_month, abs=0.05)
    for where, hours_by_slot in ((chart, of_day), ("#unit-1", of_month)):
        power_mw = {slot: 0.004 * n for slot, n in hours_by_slot.items()}
        assert plotted(browser, where, "meter") == pytest.approx(power_mw, abs=0.0002)
    assert "0,05" in texts(browser, f"{chart} .panel text")
    label = browser.find_elements("css selector", f"{chart} .axis text")[1]
    assert label.get_attribute("textContent") == "03:00"
    assert float(label.get_attribute("x").rstrip("%")) == pytest.approx(
        100 * hours_to_three / hours, abs=0.01
    )
    assert f"tiene {hours} horas" in texts(browser, f"{chart} .note")[0]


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
    assert texts(browser, ".chart") == []


def test_an_unknown_unit_is_refused(tmp_path):
    publish_run(tmp_path / "warehouse", [])
    outcome = call(
        tmp_path / "warehouse", "report", MONTH, "--unit", "NOPE", "-o", tmp_path / "r.html", expect=2
    )
    assert "unit 'NOPE'" in outcome.stderr
    assert not (tmp_path / "r.html").exists()

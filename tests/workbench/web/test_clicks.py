"""The workbench in a real browser, by clicks alone."""

import gzip
import re
from fractions import Fraction

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.expected_conditions import staleness_of
from selenium.webdriver.support.wait import WebDriverWait

from cuadre.core.resources import DATA_DIR
from tests.workbench.pages import texts
from tools.demo.party.entries import retail_measure
from tools.demo.party.market import system_quarters
from tools.demo.party.operation import operate
from tools.demo.party.stories import DAYS, RETAIL, UNITS, WIND, ZONE, hours


def click(browser, within, text):
    page = browser.find_element("tag name", "html")
    browser.find_element("css selector", within).find_element("partial link text", text).click()
    WebDriverWait(browser, 120).until(staleness_of(page))
    # The page's policy would log any attempt to load something from elsewhere, or to run a script.
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_from_the_front_page_to_a_penaltys_input_row(browser, demo_site):
    browser.get(demo_site.url)
    click(browser, "#months", "April 2024")
    click(browser, "#by-unit", "DEMO-GAS2")
    click(browser, "#by-day", "Sat 13")
    assert {"PDVP", "Telemetry", "Meter", "Day-ahead price", "Penalty"} <= set(texts(browser, ".legend span"))

    # The unit never started. The first red bar is the penalty for the 160 MWh from nine o'clock.
    browser.find_element("css selector", ".panel > a > rect.penalty").click()
    WebDriverWait(browser, 120).until(lambda _: "/lines/2024-04-" in browser.current_url)
    assert texts(browser, "#formula h2") == ["P.O. 14.4 §4.1.4, edition 2022"]
    assert "min(0, 0.000 − 160.000)) = -160.000 MWh" in texts(browser, ".steps dd")[0]

    click(browser, "#inputs", "meters.csv")
    [row] = texts(browser, "tr.asked")
    assert "2024-04-13 09:00–09:15 0.000 DEMO-GAS2" in row
    number = int(texts(browser, "h1")[0].split()[1])
    with gzip.open(DATA_DIR / "demo" / "meters.csv.gz", "rt") as file:
        assert file.readlines()[number - 1].startswith("DEMO-GAS2,2024-04-13,37,15,0")


def wind_farms_imbalances():
    """Each quarter-hour's MWh, day-ahead price and imbalance price, from the demo's generator."""
    month = operate()
    for quarter, system in enumerate(system_quarters()):
        measures = {unit: month.meter[unit, quarter] for unit in UNITS}
        measures[RETAIL] = retail_measure("C2", quarter, ())
        off = {
            unit: measures[unit] - month.phfc(unit, quarter) - month.assigned(unit, quarter) for unit in UNITS
        }
        brp_mwh = sum(off.values()) - month.secondary.get((ZONE, quarter), 0)
        yield off[WIND] * bool(brp_mwh), system.day_ahead, system.imbalance_price(is_long=brp_mwh > 0)


def spanish_number(text):
    assert re.fullmatch(r"-?[0-9]{1,3}(\.[0-9]{3})*,[0-9]+", text)
    return Fraction(text.replace(".", "").replace(",", "."))


def test_in_spanish_from_the_years_position_to_the_plant_and_day_that_cost_most(browser, party_site):
    quarters = list(wind_farms_imbalances())
    costs_eur = [mwh * (day_ahead - price) for mwh, day_ahead, price in quarters]
    by_day = {day: sum(costs_eur[quarter] for quarter in hours(day)) for day in DAYS}
    day = max(by_day, key=by_day.get)

    browser.get(party_site.url)
    try:
        click(browser, "#languages", "Español")
        click(browser, "#position .within .imbalance-cost", ",")
        assert texts(browser, "h1") == ["Desvíos de noviembre de 2025"]
        click(browser, "#by-unit-day .part", "DEMO-")
        assert re.fullmatch(rf"{WIND}, \w+, {day} de noviembre de 2025", texts(browser, "h1")[0])
        assert browser.find_element("tag name", "html").get_attribute("lang") == "es"
        tiles = dict(zip(texts(browser, ".figures dt"), texts(browser, ".figures dd"), strict=True))
        first, *_, total = (row.split() for row in texts(browser, "#periods tbody tr"))
    finally:
        browser.delete_all_cookies()
    # Each of the 96 quarter-hours is rounded to the cent.
    assert abs(spanish_number(total[-1]) - by_day[day]) < Fraction(1, 2)
    assert tiles["Coste del desvío"].startswith(f"{total[-1]} €")
    assert first[0] == "00:00–00:15"
    assert tuple(map(spanish_number, first[1:4])) == quarters[hours(day)[0]]


def test_the_deviations_are_two_presses_of_tab_away(browser, party_site):
    browser.get(f"{party_site.url}/months/2025-11")
    ActionChains(browser).send_keys(Keys.TAB, Keys.TAB, Keys.ENTER).perform()
    WebDriverWait(browser, 120).until(lambda _: browser.current_url.endswith("/2025-11/deviations"))


def test_a_narrow_screen_shows_the_euros(browser, party_site):
    rightmost = """
        const cells = [...document.querySelectorAll('.euros')];
        return Math.max(...cells.map((cell) => cell.getBoundingClientRect().right));
    """
    metrics = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        for path in ("?language=es", "/deviations", f"?unit={WIND}&day=2025-11-19"):
            browser.get(f"{party_site.url}/months/2025-11{path}")
            assert 300 < browser.execute_script(rightmost) <= 390, path
    finally:
        browser.delete_all_cookies()
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

"""The workbench in a real browser, by clicks alone."""

import gzip

import openpyxl
from selenium.webdriver.support.expected_conditions import staleness_of
from selenium.webdriver.support.wait import WebDriverWait

from cuadre.core.resources import DATA_DIR
from tests.workbench.pages import texts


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
    assert {"PDVP", "Telemetry", "Meter", "Day-ahead", "Penalty"} <= set(texts(browser, ".legend span"))

    # The unit never started. The first red bar is the penalty for the 160 MWh from nine o'clock.
    browser.find_element("css selector", ".panel > a > rect.penalty").click()
    WebDriverWait(browser, 120).until(lambda _: "/lines/2024-04-" in browser.current_url)
    assert texts(browser, "#formula h2") == ["P.O. 14.4 §4.1.4, edition 2022"]
    assert "min(0, 0.000 − 160.000)) = -160.000 MWh" in texts(browser, ".steps dd")[0]

    click(browser, "#inputs", "meters.csv")
    [row] = texts(browser, "tr.asked")
    assert "2024-04-13 09:00–09:15 0.000 DEMO-GAS2" in row
    number = int(texts(browser, "h1")[0].rpartition(" ")[2])
    with gzip.open(DATA_DIR / "demo" / "meters.csv.gz", "rt") as file:
        assert file.readlines()[number - 1].startswith("DEMO-GAS2,2024-04-13,37,15,0")


def test_from_a_statements_difference_to_the_claim(browser, demo_site, tmp_path):
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    browser.get(demo_site.url)
    click(browser, "#states", "1 difference, net 250.00 €")
    click(browser, "#items", "250.00")
    assert "Ledger less statement 250.00" in texts(browser, "table.item tr")
    assert "DEMO-GAS2, 2024-04-13, 11:00–12:00" in texts(browser, ".note")
    assert texts(browser, "#standing") == ["proved It is claimed."]

    browser.find_element("id", "claim-es").click()
    path = tmp_path / "cuadre-claim-2024-04-es.xlsx"
    WebDriverWait(browser, 120).until(lambda _: path.exists() and path.stat().st_size)
    [difference] = list(openpyxl.load_workbook(path)["Diferencias"].values)[1:]
    assert {"DEMO-GAS2", 250} <= set(difference)

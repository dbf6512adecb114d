"""In a real browser and in Spanish: from a difference to the claim, and then to its repayment.

tests/owners/life.py works the month on paper. C2 pays SOL3 120 EUR too little and EOL2 30, and C3 pays back
all of the first and 10 of the second.
"""

import shutil

import openpyxl
import pytest
from selenium.webdriver.support.expected_conditions import staleness_of
from selenium.webdriver.support.wait import WebDriverWait

from tests.language.support import english_in
from tests.owners.company import MONTH
from tests.owners.life import month_life
from tests.workbench.pages import texts
from tests.workbench.web.site import serving

pytestmark = pytest.mark.xdist_group("month_life")


@pytest.fixture
def in_spain(browser, monkeypatch, tmp_path):
    """A browser that asks for Spanish, and that saves its downloads in `tmp_path`."""
    monkeypatch.delenv("CUADRE_LANG")
    agent = {"userAgent": browser.execute_script("return navigator.userAgent")}
    browser.execute_cdp_cmd("Network.clearBrowserCookies", {})
    browser.execute_cdp_cmd("Network.setUserAgentOverride", agent | {"acceptLanguage": "es-ES"})
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    yield browser
    browser.execute_cdp_cmd("Network.setUserAgentOverride", {"userAgent": ""})


def click(browser, within, text):
    page = browser.find_element("tag name", "html")
    browser.find_element("css selector", within).find_element("link text", text).click()
    WebDriverWait(browser, 120).until(staleness_of(page))
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    assert english_in(browser.find_element("tag name", "body").text) == []


def test_from_the_position_to_a_difference_its_claim_and_its_repayment(in_spain, tmp_path, tmp_path_factory):
    browser, life, warehouse = in_spain, month_life(tmp_path_factory), tmp_path / "almacén"
    shutil.copytree(life["C2"], warehouse)
    with serving(warehouse) as site:
        browser.get(site.url)
        click(browser, f"#position-{MONTH}", "150,00")
        assert texts(browser, "#figures dd > a") == ["594,00 €", "150,00 €", "150,00 €"]
        click(browser, "#items table", "120,00")
        assert "SOL3, 20/11/2025, 10:00–10:15" in texts(browser, "#item .note")
        assert texts(browser, "#item tr")[1:] == [
            "Calculado 10,000 70,00 700,00",
            "Liquidado 10,000 58,00 580,00",
            "Calculado menos liquidado 120,00",
        ]
        assert texts(browser, "#standing") == ["documentada Se reclama."]
        assert not texts(browser, "#repayment")

        browser.find_element("id", "claim-es").click()
        path = tmp_path / "cuadre-reclamacion-2025-11-c2.xlsx"
        WebDriverWait(browser, 120).until(lambda _: path.exists() and path.stat().st_size)
        claim = openpyxl.load_workbook(path)
        assert dict(claim["Reclamación"].values)["A nuestro favor"] == "150,00 EUR"
        header, *rows = claim["Diferencias"].values
        claimed = [(row[header.index("Unidad")], row[header.index("Reclamado (EUR)")]) for row in rows]
        assert claimed == [("SOL3", 120), ("EOL2", 30)]

        # The claim is sent and C3 is settled, while the page stays open. The register goes in last.
        shutil.copytree(life["C3"] / "runs", warehouse / "runs", dirs_exist_ok=True)
        shutil.copytree(life["C3"] / "register", warehouse / "register", dirs_exist_ok=True)
        browser.refresh()
        assert "Estimada el 06/02/2026" in texts(browser, "#repayment .note")[0]
        assert texts(browser, "#repayment td.euros") == ["120,00", "120,00", "0,00"]

        click(browser, ".trail", "Cuadre")
        click(browser, f"#position-{MONTH}", "130,00")
        assert texts(browser, "#figures dd > a")[-2:] == ["130,00 €", "20,00 €"]
        click(browser, "#claims tr.total", "130,00")
        assert texts(browser, "#items td.euros") == [
            *("30,00", "10,00", "20,00"),
            *("120,00", "120,00", "0,00"),
            *("150,00", "130,00", "20,00"),
        ]

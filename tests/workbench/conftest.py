"""A real browser, where the machine has one; and the demo month with a second run and a statement."""

import shutil

import duckdb
import pytest

from cuadre.core.sqltext import read_parquet
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import Identity, publish
from tests.support import typed_table


@pytest.fixture(scope="session")
def stated_demo(demo_warehouse, tmp_path_factory):
    """The second run, C2, lacks DEMO-GAS1's penalties.

    Its statement has DEMO-BRAVO's lines, and pays DEMO-GAS2's redispatch of 13 April at 11:00 250 EUR short.
    """
    folder = tmp_path_factory.mktemp("stated")
    warehouse = Warehouse(shutil.copytree(demo_warehouse, folder / "warehouse"))
    first = warehouse.find_run("2024-04")
    draft = shutil.copytree(first.path, folder / "draft")
    ledger = duckdb.connect().sql(f"from {read_parquet([first.result_path('ledger')])}")
    kept = ledger.filter("not (unit = 'DEMO-GAS1' and component = 'redispatch_non_delivery')")
    kept.write_parquet(str(draft / "results" / "ledger.parquet"))
    rows = ledger.filter("brp = 'DEMO-BRAVO'").select(
        "concat_ws(',', component, unit, delivery_date, period, minutes, quantity, price, "
        "amount_eur - if(component = 'redispatch' and start_local = '2024-04-13 11:00', 250, 0))"
    )
    text = "\n".join(
        ["component,unit,date,period,minutes,quantity,price,amount_eur", *(row for (row,) in rows.fetchall())]
    )
    typed_table("statement", text).write_parquet(
        draft / first.input_paths("statement")[0].relative_to(first.path)
    )
    identity = Identity("2024-04", "stated", first.manifest["settings"], None, "0", "", "")
    publish(warehouse, draft, identity, "C2", {"edition": "2022", "provisional": False, "what_if": False})
    return warehouse.path


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    binary = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    driver = shutil.which("chromedriver")
    if binary is None or driver is None:
        pytest.skip("chromium and chromedriver are not both on PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in (
        "--headless",
        "--accept-lang=en",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--window-size=1300,900",
        f"--user-data-dir={tmp_path_factory.mktemp('browser')}",
    ):
        options.add_argument(flag)
    with pytest.MonkeyPatch.context() as patch:
        # Given both programs, Selenium has nothing to download; these keep it from trying or reporting.
        patch.setenv("SE_OFFLINE", "true")
        patch.setenv("SE_AVOID_STATS", "true")
        with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
            yield opened

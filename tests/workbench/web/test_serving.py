"""What the server accepts and refuses, and that it gets in nobody's way."""

import re
import signal
import subprocess
import sys

import pytest

from cuadre.workbench.web.server import listen
from tests.workbench.support import MONTH, call, line, publish_run
from tests.workbench.web.site import Site, serving

APRIL = "/months/2024-04"


@pytest.mark.parametrize(
    ("host", "status"),
    [("127.0.0.1:1", 200), ("localhost", 200), ("other.example", 400), ("127.0.0.1.example", 400), ("", 400)],
)
def test_only_this_machines_names_are_served(demo_site, host, status):
    page = demo_site.get(f"{APRIL}/findings", headers={"Host": host})
    assert (page.status, b"DEMO" in page.body) == (status, status == 200)


def test_a_page_may_load_only_its_style_and_nothing_can_be_posted(demo_site):
    policy = demo_site.get("/").headers["content-security-policy"]
    assert policy.startswith("default-src 'none'; style-src 'self'; img-src data:;")
    assert b"url(" not in demo_site.get("/page.css").body
    assert demo_site.get(APRIL, method="POST").status == 405


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("/months/april", 404, "write YYYY-MM"),
        ("/months/2024-05", 404, "has no run of 2024-05"),
        (f"{APRIL}?run=C9", 404, "has no run 'C9'"),
        (f"{APRIL}?day=13/04/2024", 400, "write YYYY-MM-DD"),
        (f"{APRIL}?day=2024-05-01", 400, "not a day of 2024-04"),
        (f"{APRIL}?page=0", 400, "page must be a whole number"),
        (f"{APRIL}?only=true", 400, "only must be one of paid"),
        (f"{APRIL}?unit=a%00", 400, "a character that no name can have"),
        (f"{APRIL}?unit=x%27+or+%27a%27%3D%27a", 404, "No unit, zone or BRP of this run is called"),
        (f"{APRIL}/source?file=../manifest.json", 404, "read no file named"),
        (f"{APRIL}/source?file=prices.csv&row=999999", 200, "did not store row 999999"),
        (f"{APRIL}/statement/2", 404, "no difference number 2"),
        (f"{APRIL}/deviations?sort=1", 400, "sort must be one of cost_eur"),
        ("/lines/x", 404, "is not a line id"),
        ("/lines/2024-04-0%27", 404, "No run of 2024-04 has the line"),
        ("/nothing", 404, "no such page"),
    ],
)
def test_a_wrong_address_says_what_is_wrong(demo_site, path, status, message):
    page = demo_site.get(path)
    assert page.status == status
    assert message in page.text


def test_a_pasted_line_id_leads_to_its_page(demo_site):
    assert demo_site.get("/lines", id=" 2024-04-abc ").headers["location"] == "/lines/2024-04-abc"


def test_an_empty_warehouse_is_not_made_and_a_new_run_shows_at_once(tmp_path):
    folder = tmp_path / "warehouse"
    with serving(folder) as site:
        assert "No month is settled yet" in site.get("/").text
        assert site.get("/", format="xlsx").workbook.sheetnames == ["About"]
        assert not folder.exists()
        publish_run(folder, [line("dream", "9.00")], coefficient_overrides="name,value\nkmay,2")
        front = site.get("/")
        assert "only what-if runs" in front.text
        assert "9.00 €" in site.get(front.link("October 2024")).text
        publish_run(folder, [])
        assert "The run has no ledger lines" in site.get(f"/months/{MONTH}").text
        run = publish_run(folder, [line("a", "2.00")])
        assert site.get("/").rows("#months")[1][:2] == ["October 2024", "2.00"]

        run.result_path("ledger").unlink()
        for path, status in [("/", 200), (f"/months/{MONTH}", 500)]:
            page = site.get(path)
            assert (page.status, "ledger.parquet is missing" in page.text) == (status, True)
            assert "2.00" not in page.text


def test_a_port_in_use_is_named(tmp_path):
    with listen(0) as taken:
        host, port = taken.getsockname()
        assert host == "127.0.0.1"
        assert "Choose another with --port" in call(tmp_path, "serve", "--port", port, expect=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_the_command_starts_without_heavy_libraries_and_stops_on_ctrl_c(tmp_path):
    publish_run(tmp_path / "warehouse", [line("a", "2.00")])
    command = [sys.executable, "-X", "importtime", "-m", "cuadre", "serve", "--port", "0", "--lang", "es"]
    with (
        (tmp_path / "log").open("w") as log,
        subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=log, text=True) as server,
    ):
        try:
            port = re.search(r"http://127\.0\.0\.1:([0-9]+)/", server.stdout.readline())[1]
            assert "2,00 €" in Site(int(port)).get(f"/months/{MONTH}", headers={"Accept-Language": "en"}).text
            server.send_signal(signal.SIGINT)
            assert server.wait(120) == 0
        finally:
            server.kill()
    imported = {row.split("|")[-1].strip() for row in (tmp_path / "log").read_text().splitlines()}
    assert imported & {"starlette", "dagster", "dbt", "numpy", "pandas", "polars", "pydantic"} == {
        "starlette"
    }

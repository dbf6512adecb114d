"""`cuadre ui`, with the real Dagster on loopback."""

import json
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from cuadre.warehouse import Warehouse
from tests.pipeline.processes import free_port, has_ended, start_cuadre, wait_until

RUNS_PAGE = """{ runsFeedOrError(limit: 10, view: ROOTS) { ... on RunsFeedConnection {
    results { runStatus jobName tags { key value } } } } }"""


def test_the_runs_page_lists_settlements_and_no_process_outlives_a_kill(home):
    port = free_port()
    with start_cuadre("ui", "--port", port, cwd=home) as server:
        try:
            assert any(line.startswith("Open ") for line in server.stdout)
            query = json.dumps({"query": RUNS_PAGE}).encode()
            request = Request(f"http://127.0.0.1:{port}/graphql", query, {"Content-Type": "application/json"})
            with build_opener(ProxyHandler({})).open(request) as reply:
                listed = json.load(reply)["data"]["runsFeedOrError"]["results"]
            family = psutil.Process(server.pid).children(recursive=True)
        finally:
            server.kill()
    assert len(family) >= 4  # the keeper, dagster dev, the web server and the daemon
    wait_until(lambda: all(map(has_ended, family)))
    assert {(run["runStatus"], run["jobName"]) for run in listed} == {("SUCCESS", "settle")}
    shown = [tag["value"] for run in listed for tag in run["tags"] if tag["key"] == "cuadre/run"]
    assert sorted(shown) == sorted(run.run_id for run in Warehouse(home / "warehouse").runs())

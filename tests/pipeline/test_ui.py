"""`cuadre ui`, with the real Dagster on loopback."""

import json
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from tests.pipeline.processes import free_port, has_ended, start_cuadre, wait_until

RUNS_PAGE = """{ runsFeedOrError(limit: 10, view: ROOTS) { ... on RunsFeedConnection {
    results { runStatus tags { key value } } } } }"""


def listed_runs(port):
    query = json.dumps({"query": RUNS_PAGE}).encode()
    request = Request(f"http://127.0.0.1:{port}/graphql", query, {"Content-Type": "application/json"})
    with build_opener(ProxyHandler({})).open(request) as reply:
        runs = json.load(reply)["data"]["runsFeedOrError"]["results"]
    tags = [{tag["key"]: tag["value"] for tag in run["tags"]} for run in runs]
    return sorted(
        (of_run["dagster/partition"], run["runStatus"]) for run, of_run in zip(runs, tags, strict=True)
    )


def test_the_runs_page_lists_what_happened_and_no_process_outlives_a_kill(small_backfill, tmp_path):
    warehouse, port = tmp_path / "warehouse", free_port()
    with start_cuadre("settle", "2024-01", small_backfill / "inputs", "--warehouse", warehouse) as killed:
        assert any("Reading" in line for line in killed.stderr)
        killed.kill()
    with start_cuadre("ui", "--port", port, "--warehouse", warehouse) as server:
        try:
            assert any(line.startswith("Open ") for line in server.stdout)
            wait_until(lambda: listed_runs(port) == [("2024-01", "CANCELED")])
            family = psutil.Process(server.pid).children(recursive=True)
        finally:
            server.kill()
    assert len(family) >= 4  # the keeper, dagster dev, the web server and the daemon
    wait_until(lambda: all(map(has_ended, family)))

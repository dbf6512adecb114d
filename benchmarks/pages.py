"""The web workbench: how soon it starts, and how long each page takes the first time that it is asked for."""

import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path

from benchmarks.measuring import BenchmarkError, Result
from cuadre.core.links import link_or_copy
from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.publication import Identity, publish
from cuadre.workbench.page.addresses import address
from cuadre.workbench.reading import records

START_TARGET_SECONDS = 2
PAGE_TARGET_SECONDS = 1
_POLL_SECONDS = 0.25
_WAITING = 'id="waiting"'

# The busiest participant's lines, with about one in a hundred a euro out.
_STATEMENT = """
select component, unit, delivery_date as date, period, minutes, start_utc,
    sum(amount_eur) + (hash(unit, start_utc) % 100 = 0)::integer as amount_eur,
    'statement.csv' as source_file, row_number() over () + 1 as source_row
from ledger
where participant = (select participant from ledger group by all order by count(*) desc, participant limit 1)
group by component, unit, delivery_date, period, minutes, start_utc
"""
_SAMPLE_LINES = """
select component, max(line_id) as line_id from ledger group by component order by count(*) desc, component
"""


def _add_run_with_statement(warehouse: Warehouse, run: Run) -> Run:
    """The same run with a statement, so that there is one to compare and two runs to set side by side."""
    folder = warehouse.path / "incoming"
    for name in run.manifest["files"]:
        if not name.startswith("inputs/statement/"):
            link_or_copy(run.path / name, folder / name)
    path = folder / "inputs" / "statement" / "part-00000.parquet"
    path.parent.mkdir()
    shape = f"from {read_parquet(run.input_paths('statement'))} where false"
    with run.connect() as connection:
        connection.execute(f"copy ({shape} union all by name ({_STATEMENT})) to {literal(path)}")
    identity = Identity(run.month, "statement", run.manifest["settings"], None, "", "", "")
    facts = {name: run.manifest[name] for name in ("edition", "provisional", "what_if")}
    return publish(warehouse, folder, identity, "statement", facts)


def _pages(run: Run, earlier_month: str) -> dict[str, str]:
    with run.connect() as connection:
        [(unit, day)] = connection.execute(
            "select unit, delivery_date from ledger group by all order by count(*) desc, 1, 2 limit 1"
        ).fetchall()
        [(source_file, source_row)] = connection.execute(
            f"select source_file, source_row from {read_parquet(run.input_paths('meters'))} limit 1"
        ).fetchall()
        lines = records(connection, _SAMPLE_LINES)
    month = f"/months/{run.month}"
    return {
        "month": month,
        "another month": f"/months/{earlier_month}",
        "all units": address(month, all="unit"),
        "service": address(month, service="constraints"),
        "day": address(month, day=day),
        "unit": address(month, unit=unit),
        "unit's day": address(month, unit=unit, day=day),
        **{f"{line['component']} line": f"/lines/{line['line_id']}" for line in lines},
        "input row": address(f"{month}/source", file=source_file, row=source_row),
        "findings": f"{month}/findings",
        "statement": f"{month}/statement",
        "difference": f"{month}/statement/1",
        "two runs": f"{month}/runs",
    }


@contextmanager
def _serving(warehouse: Warehouse) -> Iterator[int]:
    command = [sys.executable, "-m", "cuadre", "serve", "--warehouse", str(warehouse.path), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            said = server.stdout.readline() if server.stdout else ""
            if not (port := re.search(r"127\.0\.0\.1:([0-9]+)", said)):
                raise BenchmarkError(f"cuadre serve did not start: {said}")
            yield int(port[1])
        finally:
            server.terminate()


def _get(port: int, path: str) -> tuple[float, str]:
    started = time.perf_counter()
    connection = HTTPConnection("127.0.0.1", port)
    connection.request("GET", path)
    response = connection.getresponse()
    page = response.read().decode()
    connection.close()
    if response.status != HTTPStatus.OK:
        raise BenchmarkError(f"{path} answered {response.status}:\n{page[-2000:]}")
    return time.perf_counter() - started, page


def _page_results(port: int, name: str, path: str) -> Iterator[Result]:
    """A page that says that it is waiting has answered, but is timed until it is whole too."""
    started = time.perf_counter()
    first_seconds, page = _get(port, path)
    waited = _WAITING in page
    while _WAITING in page:
        time.sleep(_POLL_SECONDS)
        _, page = _get(port, path)
    whole_seconds = time.perf_counter() - started
    again_seconds, _ = _get(port, path)
    detail = f"{again_seconds:.2f} s the second time"
    yield Result(f"page: {name}", max(first_seconds, again_seconds), "s", PAGE_TARGET_SECONDS, detail)
    if waited:
        yield Result(f"page: {name}, until it has its figures", whole_seconds, "s", None, "once for each run")


def measure(folder: Path) -> Iterator[Result]:
    """`folder` is a warehouse of many months. Its last month gains a run."""
    warehouse = Warehouse(folder)
    runs = list(warehouse.latest_runs().values())
    run = _add_run_with_statement(warehouse, runs[-1])
    pages = {"front": "/"} | _pages(run, runs[0].month)
    size = f"{len(runs)} ledgers of {run.manifest['tables']['results/ledger']['rows']:,} lines"
    started = time.perf_counter()
    with _serving(warehouse) as port:
        _get(port, "/page.css")
        yield Result(
            "serve, until it answers", time.perf_counter() - started, "s", START_TARGET_SECONDS, size
        )
        for name, path in pages.items():
            yield from _page_results(port, name, path)

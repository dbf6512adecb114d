"""A backfill on a real Dask scheduler and two workers, all on loopback."""

import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

from cuadre.warehouse import Warehouse
from tests.pipeline.processes import PATIENCE_SECONDS, free_port, has_ended, start_cuadre, wait_until

distributed = pytest.importorskip("distributed", reason="the extra `distributed` is not installed")


@pytest.fixture
def cluster(tmp_path):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(*arguments):
            loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *loopback]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path))
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        start("scheduler", "--port", str(port))
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address, timeout=PATIENCE_SECONDS) as client:
            client.wait_for_workers(2, timeout=PATIENCE_SECONDS)
        yield address, workers


def ledger(folder):
    with Warehouse(folder).connect() as connection:
        return connection.execute("from ledger_history order by all").fetchall()


def test_workers_give_the_ledgers_of_serial_runs_although_one_is_killed(cluster, small_backfill, tmp_path):
    address, workers = cluster
    inputs, warehouse = small_backfill / "inputs", tmp_path / "shared"
    with start_cuadre(
        "settle", "2024-01..2024-02", inputs, "--warehouse", warehouse, "--scheduler", address
    ) as run:
        # Each month in progress has a folder.
        wait_until(lambda: run.poll() is not None or len(list(warehouse.glob(".work/*/"))) == 2)
        assert run.poll() is None, run.communicate()
        orphans = workers[0].children(recursive=True)
        workers[0].kill()
        output, errors = run.communicate(timeout=PATIENCE_SECONDS)
    assert run.returncode == 0, errors
    assert "2024-01 settled" in output and "2024-02 settled" in output
    assert len(ledger(warehouse)) == 2
    assert ledger(warehouse) == ledger(small_backfill / "warehouse")
    assert all(map(has_ended, orphans))
    assert not list(warehouse.glob(".work/*/")) and not list(warehouse.rglob("*.db"))

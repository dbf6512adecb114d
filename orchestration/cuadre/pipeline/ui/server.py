"""Runs Dagster's web server and daemon on loopback."""

import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from pathlib import Path

import dagster as dg
import psutil
import requests
from filelock import FileLock, Timeout

from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message, _
from cuadre.pipeline.graph.instance import dagster_home, open_instance
from cuadre.pipeline.graph.job import PROCESS_TAG
from cuadre.pipeline.helper import Helper, environment_for_dbt
from cuadre.pipeline.ui.watched import Watched
from cuadre.warehouse import Warehouse

HOST = "127.0.0.1"
_LOOK_SECONDS = 5
_UNFINISHED = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
_CANCEL = """mutation ($id: String!) {
    terminateRun(runId: $id, terminatePolicy: MARK_AS_CANCELED_IMMEDIATELY) { __typename } }"""


def serve(watched: Watched, port: int, say: Callable[[str], None]) -> None:
    warehouse = Warehouse(watched.warehouse)
    warehouse.runs()  # refuses a newer format before anything is written
    if _answers(port):
        raise UsageError(Message("port {port} is in use: choose another with --port", port=port))
    home = dagster_home(warehouse.path)
    try:
        with FileLock(home / "lock", timeout=0):
            _run_dagster(watched, home, port, say)
    except Timeout:
        raise UsageError(Message("cuadre ui is already serving {folder}", folder=warehouse.path)) from None


def _run_dagster(watched: Watched, home: Path, port: int, say: Callable[[str], None]) -> None:
    say(_("Starting Dagster..."))
    started = time.time()
    command = [sys.executable, "-P", "-m", "dagster", "dev", "--log-level", "warning"]
    command += ["--module-name", "cuadre.pipeline.ui.location", "--host", HOST, "--port", str(port)]
    environment = environment_for_dbt() | watched.as_environment() | {"DAGSTER_HOME": str(home)}
    log_path = home / "server.log"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        open_instance(home) as instance,
        log_path.open("wb") as log,
        ThreadPoolExecutor(1) as waiter,
        # Killing Dagster loses nothing: its records are transactions, and a month is published whole or not.
        closing(Helper(log=log)) as keeper,
    ):
        ended = waiter.submit(keeper.call, subprocess.call, command, cwd=home, env=environment)
        try:
            ready = False
            while not wait([ended], _LOOK_SECONDS if ready else 0.5).done:
                if not ready and (ready := _answers(port)):
                    address = f"http://{HOST}:{port}/asset-groups"
                    say(_("Open {address}  (Ctrl-C stops it)", address=address))
                if ready:
                    _cancel_abandoned_runs(instance, port, started)
            raise CuadreError(Message("Dagster stopped by itself. Its log is {path}", path=log_path))
        except KeyboardInterrupt:
            say(_("Stopping..."))


def _cancel_abandoned_runs(instance: dg.DagsterInstance, port: int, server_started: float) -> None:
    """One that died with the last server, or with its command, would hold the queue's one place for ever."""
    for record in instance.get_run_records(dg.RunsFilter(statuses=_UNFINISHED)):
        run = record.dagster_run
        if PROCESS_TAG in run.tags:
            is_abandoned = not psutil.pid_exists(int(run.tags[PROCESS_TAG]))
        else:
            is_abandoned = record.update_timestamp.timestamp() < server_started
        if is_abandoned:
            with requests.Session() as session, suppress(requests.RequestException):
                session.trust_env = False  # no proxy stands between here and loopback
                request = {"query": _CANCEL, "variables": {"id": run.run_id}}
                session.post(f"http://{HOST}:{port}/graphql", json=request, timeout=_LOOK_SECONDS)


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0

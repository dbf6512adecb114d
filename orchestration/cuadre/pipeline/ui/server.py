"""Runs Dagster's web server and daemon on loopback."""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from cuadre.errors import CuadreError, UsageError
from cuadre.pipeline.graph.instance import write_instance_settings
from cuadre.pipeline.ui.history import catch_up, fail_abandoned_runs
from cuadre.pipeline.ui.watched import Watched
from cuadre.warehouse import Warehouse

HOST = "127.0.0.1"
_CATCH_UP_SECONDS = 5


def serve(watched: Watched, port: int, say: Callable[[str], None]) -> None:
    warehouse = Warehouse(watched.warehouse)
    warehouse.runs()  # refuses a newer format before anything is written
    if _answers(port):
        raise UsageError(f"port {port} is in use: choose another with --port")
    home = warehouse.path / ".dagster"
    write_instance_settings(home)
    try:
        with FileLock(home / "lock", timeout=0):
            _run_dagster(watched, home, port, say)
    except Timeout:
        raise UsageError(f"cuadre ui is already serving {warehouse.path}") from None


def _run_dagster(watched: Watched, home: Path, port: int, say: Callable[[str], None]) -> None:
    warehouse = Warehouse(watched.warehouse)
    say("Starting Dagster...")
    fail_abandoned_runs(home)
    shown = warehouse.runs()
    catch_up(home, warehouse)
    command = [sys.executable, "-P", "-m", "cuadre.pipeline.ui.keeper", "--log-level", "warning"]
    command += ["--module-name", "cuadre.pipeline.ui.location", "--host", HOST, "--port", str(port)]
    environment = os.environ | watched.as_environment() | {"DAGSTER_HOME": str(home)}
    log_path = home / "server.log"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        log_path.open("wb") as log,
        # Leaving this block closes the keeper's input and waits for it to stop Dagster.
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            cwd=home,
            env=environment,
            start_new_session=True,
        ) as server,
    ):
        try:
            ready = False
            while server.poll() is None:
                if not ready and (ready := _answers(port)):
                    say(f"Open http://{HOST}:{port}/asset-groups  (Ctrl-C stops it)")
                with suppress(subprocess.TimeoutExpired):
                    server.wait(_CATCH_UP_SECONDS if ready else 0.5)
                if (runs := warehouse.runs()) != shown:
                    catch_up(home, warehouse)
                    shown = runs
            raise CuadreError(f"Dagster stopped by itself. Its log is {log_path}")
        except KeyboardInterrupt:
            say("Stopping...")


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0

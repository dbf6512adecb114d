"""Timing a command and the memory of its process tree."""

import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Result:
    """A row of the table. It meets its limit when `value`, or its ratio to `base`, is at most that."""

    name: str
    value: float
    base_name: str = ""
    base: float | None = None
    limit: float | None = None
    unit: str = "s"

    @property
    def judged(self) -> float:
        return self.value / self.base if self.base else self.value


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_gb: float
    output: str


class BenchmarkError(Exception):
    """A measured command failed, so its time means nothing."""


def _tree_bytes(pid: int) -> int:
    total = 0
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
    return total


def run_python(*arguments: object, exit_code: int = 0) -> Cost:
    """Run Python in a new process. The peak is the highest sum of resident sets among the polls."""
    command = [sys.executable, *map(str, arguments)]
    samples = [0]
    finished = threading.Event()

    def poll(pid: int) -> None:
        while not finished.wait(POLL_SECONDS):
            samples.append(_tree_bytes(pid))

    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=log, stderr=subprocess.STDOUT) as process:
            threading.Thread(target=poll, args=(process.pid,), daemon=True).start()
            process.wait()
        seconds = time.perf_counter() - started
        finished.set()
        log.seek(0)
        output = log.read()
    if process.returncode != exit_code:
        raise BenchmarkError(f"{' '.join(command)} exited with {process.returncode}:\n{output[-2000:]}")
    return Cost(seconds, max(samples) / 1e9, output)


def run_cuadre(*arguments: object, exit_code: int = 0) -> Cost:
    return run_python("-m", "cuadre", *arguments, exit_code=exit_code)

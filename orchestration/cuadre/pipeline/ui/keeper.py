"""Runs `dagster dev`, and ends every process of it once standard input closes.

That input is a pipe from `cuadre ui`, so it closes however that command ends. Killing them loses nothing:
Dagster's records are transactions, and a settlement publishes whole or not at all.
"""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import psutil

_LOOK_SECONDS = 0.5


def keep(arguments: list[str]) -> None:
    abandoned = threading.Event()
    signal.signal(signal.SIGINT, signal.SIG_IGN if sys.platform == "win32" else lambda *_: abandoned.set())
    signal.signal(signal.SIGTERM, lambda *_: abandoned.set())
    command = [sys.executable, "-P", "-m", "dagster", "dev", *arguments]
    dagster = subprocess.Popen(command, stdin=subprocess.DEVNULL)

    def wait_for_the_end() -> None:
        os.read(sys.stdin.fileno(), 1)
        abandoned.set()

    threading.Thread(target=wait_for_the_end, daemon=True).start()
    # Noted all along, because a process whose parent dies is no longer found among the children.
    family: set[psutil.Process] = set()
    while dagster.poll() is None and not abandoned.wait(_LOOK_SECONDS):
        family.update(psutil.Process().children(recursive=True))
    # They are stopped first, so that none can start another meanwhile.
    for end in (psutil.Process.suspend, psutil.Process.kill):
        family.update(psutil.Process().children(recursive=True))
        for process in family:
            with suppress(psutil.Error):
                end(process)
    psutil.wait_procs(family, timeout=1)


if __name__ == "__main__":
    keep(sys.argv[1:])

"""Fixtures that every area shares."""

import os
import subprocess
import sys

import pytest
from filelock import FileLock

from cuadre.resources import DATA_DIR


def run_cuadre(*arguments, expect=0, env=None, **options):
    """Runs the real command in a process of its own. `expect` is its exit code, or None for any."""
    done = subprocess.run(
        [sys.executable, "-P", "-m", "cuadre", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | (env or {}),
        **options,
    )
    assert expect in (None, done.returncode), f"exit {done.returncode}\n{done.stdout}\n{done.stderr}"
    assert "Traceback" not in done.stderr, done.stderr
    return done


@pytest.fixture(scope="session")
def cuadre():
    """`cuadre("sql", "from runs", "--warehouse", path).stdout`; see `run_cuadre`."""
    return run_cuadre


@pytest.fixture(scope="session")
def demo_warehouse(tmp_path_factory):
    """The path of a warehouse with the demo month, settled once for all workers. Copy it to change it."""
    root = tmp_path_factory.getbasetemp()
    folder = (root.parent if "PYTEST_XDIST_WORKER" in os.environ else root) / "demo"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "settle.txt").exists():
            done = run_cuadre("settle", "2024-04", DATA_DIR / "demo", "--warehouse", folder / "warehouse")
            (folder / "settle.txt").write_text(done.stdout, encoding="utf-8")
    return folder / "warehouse"

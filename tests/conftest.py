"""Fixtures that every area shares."""

import gc
import os
import subprocess
import sys

import pytest
from filelock import FileLock

from cuadre.core.resources import DATA_DIR

# With Python's own 700, a tenth of the suite's time goes to scanning the libraries' objects over and over.
gc.set_threshold(100_000)
# The tests expect English, whatever the machine's locale.
os.environ["CUADRE_LANG"] = "en"


@pytest.fixture(autouse=True)
def english_again(monkeypatch):
    """`--lang` sets the language of the whole process."""
    monkeypatch.setenv("CUADRE_LANG", "en")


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


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The tests leave nothing in the user's cache, and start without what it holds."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CUADRE_CACHE_DIR", str(run_folder(tmp_path_factory) / "cache"))
        yield


@pytest.fixture(scope="session")
def cuadre():
    """`cuadre("sql", "from runs", "--warehouse", path).stdout`; see `run_cuadre`."""
    return run_cuadre


@pytest.fixture
def no_helpers(monkeypatch):
    """`cuadre.settle` and `verify_run` judge and price in this process, which takes a quarter of the time."""
    from tests.compiled import NoHelpers

    for module in ("month", "verify"):
        monkeypatch.setattr(f"cuadre.pipeline.{module}.Processes", NoHelpers)


def run_folder(tmp_path_factory):
    """The one that all the workers of a test run share."""
    root = tmp_path_factory.getbasetemp()
    return root.parent if "PYTEST_XDIST_WORKER" in os.environ else root


def made_once(tmp_path_factory, name, make):
    """A folder that `make` fills once in a test run, however many workers ask for it."""
    folder = run_folder(tmp_path_factory) / name
    with FileLock(folder.with_suffix(".lock")):
        if not folder.with_suffix(".made").exists():
            make(folder)
            folder.with_suffix(".made").touch()
    return folder


@pytest.fixture(scope="session")
def demo_warehouse(tmp_path_factory):
    """The path of a warehouse with the demo month. Copy it before changing it."""

    def settle(folder):
        run_cuadre("settle", "2024-04", DATA_DIR / "demo", "--warehouse", folder)

    return made_once(tmp_path_factory, "demo", settle)


@pytest.fixture(scope="session")
def party_warehouse(tmp_path_factory):
    """The same for the demo month of one party, which has every service."""

    def settle(folder):
        run_cuadre("settle", "2025-11", DATA_DIR / "demo_party", "--warehouse", folder)

    return made_once(tmp_path_factory, "party", settle)

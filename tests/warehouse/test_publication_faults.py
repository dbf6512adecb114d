"""A publication that is cut short at any of its steps leaves a whole warehouse."""

import errno
import itertools
import os
import random
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

from cuadre.warehouse import Warehouse
from cuadre.warehouse.workdir import work_dir
from tests.warehouse.prepared import amounts, publish_run, snapshot

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL and the syncing of folders")

# Publishes, and dies just before its nth call that makes a change lasting.
KILLED_AT = """
import itertools, os, signal, sys
from cuadre.warehouse import Warehouse
from tests.warehouse.prepared import publish_run
calls = itertools.count()
def fatal(function):
    def call(*args):
        if next(calls) == int(sys.argv[2]):
            os.kill(os.getpid(), signal.SIGKILL)
        return function(*args)
    return call
os.fsync, os.rename, os.replace = map(fatal, (os.fsync, os.rename, os.replace))
publish_run(sys.argv[1], 2)
Warehouse(sys.argv[1]).refresh()
"""


def intercept(monkeypatch, before):
    def call(function, *args):
        before(function.__name__, *args)
        return function(*args)

    for function in (os.fsync, os.rename, os.replace):
        monkeypatch.setattr(os, function.__name__, partial(call, function))


@posix_only
def test_a_kill_before_any_step_shows_the_old_ledger_or_the_whole_new_one(tmp_path):
    first = publish_run(tmp_path / "original", 1)
    Warehouse(tmp_path / "original").refresh()
    seen = []
    for step in itertools.count():
        folder = shutil.copytree(tmp_path / "original", tmp_path / str(step))
        done = subprocess.run(
            [sys.executable, "-c", KILLED_AT, folder, str(step)], cwd=Path(__file__).parents[2]
        )
        if done.returncode == 0:
            break
        assert done.returncode == -signal.SIGKILL
        runs = Warehouse(folder).runs()
        assert snapshot(runs[0].path) == snapshot(first.path)
        assert not any(run.damage(hashes=True) for run in runs)
        seen += amounts(folder)
        publish_run(folder, 3)
        assert Warehouse(folder).find_run("2024-04").manifest["input_digest"] == "inputs worth 3"
        assert not (folder / ".work").exists()
    assert seen == sorted(seen) and set(seen) == {1, 2}


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(5))
@posix_only
def test_a_full_disk_or_ctrl_c_up_to_the_rename_changes_nothing(tmp_path, monkeypatch, fault, step):
    publish_run(tmp_path, 1)
    before = snapshot(tmp_path)
    calls = itertools.count()

    def fail(*_):
        if next(calls) == step:
            raise fault

    intercept(monkeypatch, fail)
    with pytest.raises(type(fault)):
        publish_run(tmp_path, 2)
    assert snapshot(tmp_path) == before


@posix_only
def test_every_file_and_folder_is_synced_before_the_one_rename_and_its_parent_after(tmp_path, monkeypatch):
    steps = []
    intercept(
        monkeypatch,
        lambda name, *args: steps.append(os.fstat(args[0]).st_ino if name == "fsync" else "rename"),
    )
    run = publish_run(tmp_path, 1)
    assert steps.count("rename") == 1
    rename = steps.index("rename")
    assert {path.stat().st_ino for path in [run.path, *run.path.rglob("*")]} <= set(steps[:rename])
    assert run.path.parent.stat().st_ino in steps[rename:]


def test_runs_of_one_month_at_once_are_each_published_once(tmp_path):
    asked = [1, 2, 3] * 2
    random.Random(7).shuffle(asked)

    def settle(amount):
        run = publish_run(tmp_path, amount)
        Warehouse(tmp_path).refresh()
        return run

    with ThreadPoolExecutor(len(asked)) as pool:
        runs = list(pool.map(settle, asked))
    assert set(Warehouse(tmp_path).runs()) == set(runs)
    assert amounts(tmp_path, "ledger_history") == [1, 2, 3]
    assert len(amounts(tmp_path)) == 1


def test_a_run_in_progress_is_not_swept_away_by_another(tmp_path):
    with work_dir(tmp_path) as in_progress:
        publish_run(tmp_path, 1)
        assert in_progress.is_dir()

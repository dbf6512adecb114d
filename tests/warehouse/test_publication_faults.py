"""A publication that is cut short at any of its steps leaves a whole warehouse."""

import errno
import itertools
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest

from cuadre.warehouse import Warehouse
from cuadre.warehouse.workdir import work_dir
from tests.warehouse.prepared import amounts, earlier_warehouse, faults, latest_amount, publish_run, snapshot

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL and the syncing of folders")

# Acts on one copy of a warehouse after another, each in a child that dies just before a rename: the first
# rename in the first copy, the second in the second, until one child lives.
KILLED_AT_EACH_STEP = """
import itertools, os, shutil, signal, sys
from pathlib import Path
original = Path(sys.argv[1])
for step in itertools.count():
    folder = shutil.copytree(original, original.with_name(str(step)))
    if os.fork() == 0:
        from cuadre.warehouse import Warehouse
        from cuadre.warehouse.upkeep import remove_run
        from tests.warehouse.prepared import publish_run
        Warehouse.refresh = lambda self: None
        calls = itertools.count()
        def fatal(function):
            def call(*args):
                if next(calls) == step:
                    os.kill(os.getpid(), signal.SIGKILL)
                return function(*args)
            return call
        os.rename, os.replace = map(fatal, (os.rename, os.replace))
        exec(sys.argv[2])
        os._exit(0)
    status = os.wait()[1]
    if not os.WIFSIGNALED(status):
        sys.exit(os.WEXITSTATUS(status))
"""


def killed_copies(original, action):
    """The warehouses that kills leave, in the order of the steps. The last was not killed."""
    command = [sys.executable, "-c", KILLED_AT_EACH_STEP, original, action]
    subprocess.run(command, cwd=Path(__file__).parents[2], check=True)
    return sorted(original.parent.glob("[0-9]*"), key=lambda folder: int(folder.name))


def intercept(monkeypatch, before):
    def call(function, *args):
        before(function.__name__, *args)
        return function(*args)

    for function in (os.fsync, os.rename, os.replace):
        monkeypatch.setattr(os, function.__name__, partial(call, function))


@posix_only
@pytest.mark.parametrize("is_earlier", [False, True], ids=["registered", "migrating"])
def test_a_kill_before_any_rename_shows_the_old_ledger_or_the_whole_new_one(tmp_path, is_earlier):
    original = tmp_path / "original"
    first = earlier_warehouse(original, 1)[0] if is_earlier else publish_run(original, 1)
    seen = []
    for folder in killed_copies(original, "publish_run(folder, 2)"):
        assert snapshot(Warehouse(folder).runs()[0].path) == snapshot(first.path)
        assert faults(folder) == []
        seen.append(latest_amount(folder))
        publish_run(folder, 3)
        assert latest_amount(folder) == 3
        assert faults(folder) == []
        assert not (folder / ".work").exists()
    assert seen == sorted(seen) and seen.count(1) >= 3 and seen.count(2) >= 2


@posix_only
def test_a_kill_during_a_removal_never_leaves_a_lost_run(tmp_path):
    for amount in (1, 2):
        publish_run(tmp_path / "original", amount)
    action = "remove_run(Warehouse(folder), Warehouse(folder).runs()[-1], None)"
    seen = []
    for folder in killed_copies(tmp_path / "original", action):
        seen.append(latest_amount(folder))
        assert all("is not registered" in fault for fault in faults(folder))
        publish_run(folder, 2)
        assert (latest_amount(folder), faults(folder)) == (2, [])
    assert seen == [2, 1, 1, 1]


@posix_only
@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_full_disk_or_ctrl_c_changes_nothing_before_the_entry_and_breaks_nothing_after(tmp_path, fault):
    publish_run(tmp_path / "original", 1)
    before, unchanged = snapshot(tmp_path / "original"), []
    for step in itertools.count():
        folder, calls = shutil.copytree(tmp_path / "original", tmp_path / str(step)), itertools.count()

        def fail(*_, calls=calls, step=step):
            if next(calls) == step:
                raise fault

        with pytest.MonkeyPatch.context() as patch, suppress(type(fault)):
            intercept(patch, fail)
            publish_run(folder, 2)
        if next(calls) <= step:
            break
        unchanged.append(snapshot(folder) == before)
        assert unchanged[-1] != (folder / "register" / "000002").exists()
        assert faults(folder) == []
        publish_run(folder, 2)
        assert (latest_amount(folder), len(Warehouse(folder).entries())) == (2, 2)
    assert set(unchanged) == {True, False}


@posix_only
def test_the_run_and_its_entry_are_synced_before_they_appear_and_their_parents_after(tmp_path, monkeypatch):
    steps = []
    intercept(
        monkeypatch,
        lambda name, *args: steps.append(os.fstat(args[0]).st_ino if name == "fsync" else Path(args[1])),
    )
    run = publish_run(tmp_path, 1)
    (entry,) = Warehouse(tmp_path).entries()
    entered, moved = steps.index(entry.folder), steps.index(run.path)
    written = [run.path, *run.path.rglob("*"), entry.folder, *entry.folder.iterdir()]
    assert {path.stat().st_ino for path in written} <= set(steps[:entered])
    assert entry.folder.parent.stat().st_ino in steps[entered:moved]
    assert run.path.parent.stat().st_ino in steps[moved:]


def at_once(monkeypatch, actions):
    """Holds each action as it is about to take its number, until all have decided on the same register."""
    barrier, waited = threading.Barrier(len(actions), timeout=60), set()

    def hold(name, *args):
        is_entry = name != "fsync" and "register" in Path(args[1]).parts[-2:]
        if is_entry and threading.get_ident() not in waited:
            waited.add(threading.get_ident())
            barrier.wait()

    intercept(monkeypatch, hold)
    with ThreadPoolExecutor(len(actions)) as pool:
        return [pool.submit(action) for action in actions]


@pytest.mark.parametrize("is_earlier", [False, True], ids=["new", "migrating"])
def test_runs_of_one_month_at_once_are_each_published_once(tmp_path, monkeypatch, is_earlier):
    earlier = earlier_warehouse(tmp_path, 0) if is_earlier else []

    def settle(amount):
        run = publish_run(tmp_path, amount)
        Warehouse(tmp_path).refresh()
        return run

    done = at_once(monkeypatch, [partial(settle, amount) for amount in (1, 2, 1)])
    assert set(Warehouse(tmp_path).runs()) == {future.result() for future in done} | set(earlier)
    assert len(Warehouse(tmp_path).entries(kind="published")) == 2
    assert faults(tmp_path) == []
    assert amounts(tmp_path, "ledger_history") == [0] * is_earlier + [1, 2]


def test_of_two_companies_at_once_one_is_refused_and_leaves_nothing(tmp_path, monkeypatch):
    asked = [partial(publish_run, tmp_path, amount, units=[unit]) for amount, unit in enumerate(["A", "B"])]
    (refusal,) = filter(None, (future.exception() for future in at_once(monkeypatch, asked)))
    assert "--warehouse" in str(refusal)
    assert (len(Warehouse(tmp_path).runs()), faults(tmp_path)) == (1, [])


def test_of_an_advance_and_a_closed_run_at_once_the_closed_one_is_the_latest(tmp_path, monkeypatch):
    at_once(monkeypatch, [partial(publish_run, tmp_path, 1, label=label) for label in ("C2", "A2", "C1")])
    assert [run.label for run in Warehouse(tmp_path).runs()] == ["C1", "A2", "C2"]


def test_a_run_in_progress_is_not_swept_away_by_another(tmp_path):
    with work_dir(tmp_path) as in_progress:
        publish_run(tmp_path, 1)
        assert in_progress.is_dir()

"""Real settlements that are killed, interrupted, raced or starved. tests/warehouse cuts publication short.

Those in `home` correct a month that is already settled, so they hold links to the earlier run's files.
"""

import os
import random
import signal
import time

import psutil
import pytest

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.errors import InputError
from cuadre.pipeline.attempt import Attempt
from cuadre.pipeline.graph.instance import dagster_home, open_instance
from cuadre.pipeline.request import Request
from cuadre.pipeline.snapshot import FileSnapshot
from cuadre.reading import loader
from cuadre.warehouse import Warehouse
from tests.pipeline.processes import has_ended, start_cuadre, wait_until
from tests.pipeline.small import FEBRUARY_EUR, JANUARY_EUR, write_inputs
from tests.warehouse.prepared import amounts, snapshot

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")

CORRECTION = "GEN1,UPOPVPMER,2024-01-10,2,60,2\n"  # 2 MWh × 1.15 × 100 = 230


def settle_up_to(step, home):
    """A run that has just begun a step, and the processes that it started."""
    run = start_cuadre("settle", "2024-01", "inputs", cwd=home, start_new_session=True)
    assert any(step in line for line in run.stderr), f"the run ended before {step}"
    return run, psutil.Process(run.pid).children(recursive=True)


def test_kills_at_each_stage_leave_the_warehouse_whole_and_then_two_runs_at_once_publish_one(home):
    write_inputs(home / "inputs", CORRECTION)
    warehouse = home / "warehouse"
    before = snapshot(warehouse / "runs")
    delays = random.Random(7)
    for step in ("Loading", "Reading", "Judging", "Pricing"):
        run, helpers = settle_up_to(step, home)
        with run:
            time.sleep(delays.uniform(0.05, 0.5))
            run.kill()
        wait_until(lambda helpers=helpers: all(map(has_ended, helpers)))
        assert run.returncode == -signal.SIGKILL
        assert snapshot(warehouse / "runs") == before
        assert amounts(warehouse) == [FEBRUARY_EUR, JANUARY_EUR]
    assert any((warehouse / ".work").iterdir())

    rivals = [start_cuadre("settle", "2024-01", "inputs", cwd=home) for _ in range(2)]
    for rival in rivals:
        assert "Traceback" not in rival.communicate()[1]
        assert rival.returncode == 0
    first, corrected = Warehouse(warehouse).runs("2024-01")
    assert corrected.manifest["reused_steps"]
    assert first.damage(hashes=True) == corrected.damage(hashes=True) == []
    assert amounts(warehouse) == [230, FEBRUARY_EUR, JANUARY_EUR]
    assert not (warehouse / ".work").exists()


@pytest.mark.parametrize("step", ["Loading", "Pricing"])
def test_ctrl_c_stops_every_process_and_leaves_no_trace(home, step):
    write_inputs(home / "inputs", CORRECTION)
    before = snapshot(home)
    run, _ = settle_up_to(step, home)
    time.sleep(random.Random(step).uniform(0.2, 0.6))
    helpers = psutil.Process(run.pid).children(recursive=True)
    os.killpg(run.pid, signal.SIGINT)
    assert run.communicate()[1].strip() == "Interrupted."
    assert run.returncode == 130
    wait_until(lambda: all(map(has_ended, helpers)))
    assert snapshot(home) == before


def test_ctrl_c_stops_all_the_months_of_a_range_and_leaves_no_new_warehouse(tmp_path):
    write_inputs(tmp_path / "inputs")
    (temporary := tmp_path / "temporary").mkdir()
    environment = os.environ | {"TMPDIR": str(temporary)}
    run = start_cuadre(
        "settle",
        "2024-01..2024-03",
        "inputs",
        "--memory",
        "5GB",
        cwd=tmp_path,
        env=environment,
        start_new_session=True,
    )
    # The range has a folder, and so has each month in progress.
    wait_until(lambda: run.poll() is not None or len(list(tmp_path.glob("warehouse/.work/*/"))) > 1)
    helpers = psutil.Process(run.pid).children(recursive=True)
    os.killpg(run.pid, signal.SIGINT)
    assert run.communicate() == ("", "Interrupted.\n")
    assert run.returncode == 130
    wait_until(lambda: all(map(has_ended, helpers)))
    assert not (tmp_path / "warehouse").exists() and not any(temporary.iterdir())


# The first size stops Dagster as it starts its records. The second lets those through, and stops the pricing.
@pytest.mark.parametrize(
    ("file_bytes", "message"), [(600, "cannot keep its records"), (10**6, "no room to write in warehouse")]
)
def test_a_full_disk_gives_a_plain_message_and_leaves_no_trace(home, cuadre, file_bytes, message):
    import resource

    write_inputs(home / "inputs", CORRECTION)
    before = snapshot(home)

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))

    done = cuadre("settle", "2024-01", "inputs", cwd=home, expect=1, preexec_fn=limit_files)
    assert message in done.stderr
    assert snapshot(home) == before
    with open_instance(dagster_home(home / "warehouse")) as instance:
        assert not any(record.dagster_run.is_success for record in instance.get_run_records())


def rewrite_keeping_size_and_time(path):
    stat = path.stat()
    path.write_text(path.read_text().replace(",10\n", ",99\n"))
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("redispatches.csv", rewrite_keeping_size_and_time),
        ("redispatches.csv", os.unlink),
        ("meters.csv", lambda path: path.write_text("unit,date,period,minutes,energy_mwh\n")),
    ],
)
@pytest.mark.parametrize("before_reading", [True, False])
def test_an_input_that_changes_during_the_run_is_refused(tmp_path, monkeypatch, name, change, before_reading):
    folder = write_inputs(tmp_path / "inputs")
    time.sleep(0.02)  # one tick of the file system's clock
    inputs = FileSnapshot.of(Request(Month(2024, 1), (folder,), tmp_path / "warehouse"))

    def load_and_change(*arguments, load=loader.load_month, **options):
        steps = [lambda: change(folder / name), lambda: load(*arguments, **options)]
        for step in steps if before_reading else reversed(steps):
            step()

    monkeypatch.setattr("cuadre.pipeline.attempt.load_month", load_and_change)
    with pytest.raises(InputError, match=f"{name}: changed while"):
        Attempt(inputs, DraftRun(tmp_path / "work", Month(2024, 1), inputs.settings), None, None).read()

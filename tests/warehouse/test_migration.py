"""Warehouses of formats 1 to 3 have no register. They are read as they are, and get one when written to."""

import errno
import json
import os
import shutil
from datetime import timedelta

import duckdb
import pytest

from cuadre.errors import CuadreError
from cuadre.warehouse import Warehouse
from tests.warehouse.prepared import amounts, earlier_warehouse, faults, latest_amount, publish_run, snapshot
from tests.warehouse.test_formats import FIXTURES
from tests.workbench.support import call


def note_return(run, at):
    run.path.with_name(f"{run.run_id}.again-{at:%Y%m%dT%H%M%S%f}").touch()


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_first_new_run_registers_the_earlier_ones_untouched(tmp_path, version):
    folder = shutil.copytree(FIXTURES / f"warehouse_format_{version}", tmp_path / "warehouse")
    (run,) = Warehouse(folder).runs()
    before = snapshot(run.path)
    assert "no register yet" in call(folder, "verify").stdout
    publish_run(folder, 1)
    assert [entry.kind for entry in Warehouse(folder).entries()] == ["adopted", "published"]
    assert (snapshot(run.path), faults(folder)) == (before, [])
    shutil.rmtree(run.path)
    assert ["its folder is missing" in fault for fault in faults(folder)] == [True]


def test_the_notes_give_the_order_and_then_go(tmp_path):
    first, second, third = earlier_warehouse(tmp_path, 1, 2, 3)
    note_return(first, third.settled_at + timedelta(seconds=1))
    # Left by a run of the same id that was moved out, before this one was made.
    note_return(third, first.settled_at - timedelta(seconds=1))
    unwritten = Warehouse(tmp_path).entries()
    assert Warehouse(tmp_path).runs() == [second, third, first]
    call(tmp_path, "mend")
    assert Warehouse(tmp_path).entries() == unwritten and unwritten[-1].folder.is_dir()
    assert not list(tmp_path.rglob("*.again-*"))
    # An earlier release reads every manifest, and refuses the warehouse if one has a later format.
    assert max(json.loads(path.read_text())["format"] for path in tmp_path.glob("runs/*/*/manifest.json")) > 3


def test_a_warehouse_that_cannot_be_written_opens_whole(tmp_path, monkeypatch):
    first, second = earlier_warehouse(tmp_path, 1, 2)
    note_return(first, second.settled_at + timedelta(seconds=1))
    before = snapshot(tmp_path)

    def read_only(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    # Permissions would not stop an administrator.
    for name in ("replace", "rename"):
        monkeypatch.setattr(os, name, read_only)
    assert (amounts(tmp_path), faults(tmp_path)) == ([1], [])
    assert snapshot(tmp_path) == before


def test_a_broken_manifest_hides_its_month_and_holds_up_the_migration_until_it_is_restored(tmp_path):
    manifest = earlier_warehouse(tmp_path, 1, 2)[1].path / "manifest.json"
    content = manifest.read_bytes()
    manifest.write_text('{"format": 1}')
    with pytest.raises(duckdb.Error, match=r"is damaged: manifest\.json"):
        amounts(tmp_path)
    with pytest.raises(CuadreError, match=r"manifest\.json is damaged"):
        publish_run(tmp_path, 3, month="2024-05")
    manifest.write_bytes(content)
    publish_run(tmp_path, 3, month="2024-05")
    assert (latest_amount(tmp_path), faults(tmp_path)) == (2, [])

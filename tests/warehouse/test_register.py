"""The register: its chain, what `verify`, `remove` and `mend` do with it, and entries of other kinds."""

import json
import shutil
from pathlib import Path

import duckdb
import pytest

from cuadre.core.digests import file_digest, value_digest
from cuadre.errors import CuadreError, UsageError
from cuadre.warehouse import Warehouse
from cuadre.warehouse.upkeep import mend
from tests.warehouse.prepared import faults, flip_a_bit, latest_amount, publish_run, snapshot, write_rows
from tests.workbench.support import call


@pytest.fixture
def no_catalog(monkeypatch):
    """For tests that read no view. Building them takes longer than all the rest."""
    monkeypatch.setattr(Warehouse, "refresh", lambda self: None)


@pytest.fixture
def runs(tmp_path, no_catalog):
    return [publish_run(tmp_path, amount) for amount in (1, 2, 3)]


def entry_file(folder, number):
    return folder / "register" / f"{number:06d}" / "entry.json"


def edit(path, rehashed=False):
    content = json.loads(path.read_text())
    digest = content.pop("sha256")
    content["facts"]["label"] = "forged"
    path.write_text(json.dumps(content | {"sha256": value_digest(content) if rehashed else digest}))


def test_each_entry_holds_the_hash_of_the_last_and_of_its_manifest(tmp_path, runs):
    publish_run(tmp_path, 1)
    written = [json.loads(entry_file(tmp_path, number).read_text()) for number in (1, 2, 3, 4)]
    assert [entry["kind"] for entry in written] == ["published"] * 3 + ["restored"]
    assert [entry["previous"] for entry in written] == [None, *(entry["sha256"] for entry in written[:-1])]
    assert written[1]["facts"]["manifest_sha256"] == file_digest(runs[1].path / "manifest.json")
    before = snapshot(tmp_path)
    assert f"entry 4, with the hash {written[-1]['sha256']}" in call(tmp_path, "verify").stdout
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.parametrize(
    ("harm", "fault"),
    [
        (lambda path: shutil.rmtree(path.parent), "is missing"),
        (lambda path: path.write_bytes(path.read_bytes()[:99]), "has changed"),
        (edit, "has changed"),
        (lambda path: edit(path, rehashed=True), "has been replaced"),
    ],
    ids=["deleted", "cut", "edited", "rehashed"],
)
def test_a_lost_or_changed_entry_stops_every_command_until_it_is_mended(tmp_path, runs, number, harm, fault):
    harm(entry_file(tmp_path, number))
    for command in (["sql", "from ledger"], ["verify"]):
        assert f"entry {number} {fault}" in call(tmp_path, *command, expect=1).stderr
    with pytest.raises(CuadreError, match="cuadre mend"):
        publish_run(tmp_path, 4)
    assert f"Run {runs[number - 1].run_id} of 2024-04 is registered" in call(tmp_path, "mend").stdout
    assert Warehouse(tmp_path).runs() == runs
    assert f"Entry {number} was lost" in call(tmp_path, "verify").stdout
    assert "needs no mending" in call(tmp_path, "mend").stdout


def test_an_end_cut_off_together_with_its_mark_shows_in_the_run_that_is_left(tmp_path, runs):
    shutil.rmtree(entry_file(tmp_path, 3).parent)
    (tmp_path / ".cuadre-warehouse").unlink()
    assert f"Run {runs[2].run_id} of 2024-04 is not registered" in call(tmp_path, "verify", expect=1).stderr


def test_a_backup_of_the_runs_alone_is_refused_until_it_is_mended(tmp_path, runs):
    backup = shutil.copytree(tmp_path / "runs", tmp_path / "backup" / "runs").parent
    assert "register is missing" in call(backup, "runs", expect=1).stderr
    mend(Warehouse(backup))
    assert (latest_amount(backup), faults(backup)) == (3, [])


def test_verify_names_each_run_that_is_lost_changed_or_not_registered(tmp_path, runs):
    stray = publish_run(tmp_path / "elsewhere", 4)
    shutil.copytree(stray.path, runs[0].path.with_name(stray.run_id))
    shutil.rmtree(runs[0].path)
    flip_a_bit(runs[1].result_path("ledger"))
    named = call(tmp_path, "verify", expect=1).stderr
    assert f"Run {runs[0].run_id} of 2024-04 is damaged: its folder is missing" in named
    assert f"Run {runs[1].run_id} of 2024-04 is damaged: results/ledger.parquet has changed" in named
    assert f"Run {stray.run_id} of 2024-04 is not registered" in named
    assert runs[2].run_id not in named and latest_amount(tmp_path) == 3
    lost = call(tmp_path, "verify", "2024-04", "--run", runs[0].run_id, expect=1).stderr
    assert "its folder is missing" in lost and "cuadre remove" in lost


@pytest.mark.parametrize("is_lost", [False, True])
def test_a_removal_leaves_an_entry_and_the_run_before_is_the_latest(tmp_path, runs, is_lost):
    files = snapshot(runs[2].path)
    if is_lost:
        shutil.rmtree(runs[2].path)
    said = call(tmp_path, "remove", "2024-04", runs[2].run_id[:6], "--reason", "wrong meters").stdout
    assert f"The latest run of 2024-04 is {runs[1].run_id}" in said
    (entry,) = Warehouse(tmp_path).entries(kind="removed")
    assert entry.facts == {"run_id": runs[2].run_id, "reason": "wrong meters"}
    assert [snapshot(kept) for kept in tmp_path.glob("removed/*")] == [files] * (not is_lost)
    assert (latest_amount(tmp_path), faults(tmp_path)) == (2, [])
    publish_run(tmp_path, 3)
    assert (latest_amount(tmp_path), faults(tmp_path)) == (3, [])


def test_a_run_that_shares_no_unit_with_its_months_latest_is_refused(tmp_path):
    publish_run(tmp_path, 1, units=["ALFA1", "ALFA2"])
    latest = publish_run(tmp_path, 2, units=["ALFA2", "ALFA3"])
    before = snapshot(tmp_path)
    for what_if in (False, True):
        with pytest.raises(UsageError, match=f"share no unit with run {latest.run_id}.*--warehouse DIR"):
            publish_run(tmp_path, 3, units=["BETA1"], what_if=what_if)
    assert snapshot(tmp_path) == before
    shutil.rmtree(latest.path)
    with pytest.raises(UsageError, match="share no unit"):
        publish_run(tmp_path, 3, units=["BETA1"])


def test_an_entry_of_another_kind_binds_its_file_and_shows_in_the_views(tmp_path):
    warehouse = Warehouse(tmp_path / "warehouse")
    publish_run(warehouse.path, 1)
    rows = write_rows(tmp_path / "rows.parquet", "select 'a cause' as cause")
    entry = warehouse.record("note", "2024-04", {"text": "it's\x1f\n"}, {"notes": rows})
    assert warehouse.entries("2024-04", "note") == [entry]
    assert warehouse.record("note", "2024-04", {}, unless=lambda entries: entries[-1]) == entry
    with warehouse.connect() as connection:
        assert connection.execute("from recorded.notes").fetchall() == [(2, "2024-04", "a cause")]
        (facts,) = connection.execute("select facts from stored.register where kind = 'note'").fetchone()
    assert json.loads(facts) == {"text": "it's\x1f\n"}
    flip_a_bit(entry.file("notes"))
    assert ["notes.parquet" in fault for fault in faults(warehouse.path)] == [True]
    query = "select count(*) from recorded.notes"
    for asked in (query, None):
        with pytest.raises(duckdb.Error, match="Restore it"):
            warehouse.connect(asked).execute(query).fetchall()


def test_publishing_and_reading_the_ledger_open_no_manifest_of_an_old_run(tmp_path, monkeypatch):
    old = [publish_run(tmp_path, amount) for amount in range(8)][:3]
    opened, real_open = set(), Path.open
    monkeypatch.setattr(Path, "open", lambda path, *a, **k: opened.add(path) or real_open(path, *a, **k))
    new = publish_run(tmp_path, 9)
    Warehouse(tmp_path).refresh()
    call(tmp_path, "runs")
    assert new.path / "manifest.json" in opened
    assert not opened & {run.path / "manifest.json" for run in old}

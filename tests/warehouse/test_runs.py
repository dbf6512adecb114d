"""Which run is a month's latest, and how a run is named."""

import json

import pytest

from cuadre.errors import CuadreError, UsageError
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import publish_relabelled
from cuadre.warehouse.run import FORMAT
from tests.warehouse.prepared import amounts, amounts_in, euros, identity_of, publish_run, snapshot


def edit_manifest(run, **entries):
    (run.path / "manifest.json").write_text(json.dumps(run.manifest | entries))


def test_the_ledger_shows_each_months_latest_run_and_the_history_every_run(tmp_path):
    publish_run(tmp_path, 1)
    publish_run(tmp_path, 2)
    publish_run(tmp_path, 5, month="2024-03")
    assert amounts(tmp_path) == [2, 5]
    assert amounts(tmp_path, "ledger_history") == [1, 2, 5]


def test_earlier_inputs_come_back_as_the_same_untouched_run(tmp_path):
    first = publish_run(tmp_path, 1)
    before = snapshot(first.path)
    second = publish_run(tmp_path, 2)
    assert amounts(tmp_path) == [2]
    assert publish_run(tmp_path, 1) == first
    assert amounts(tmp_path) == [1]
    assert Warehouse(tmp_path).runs() == [second, first]
    assert snapshot(first.path) == before
    publish_run(tmp_path, 2)
    assert amounts(tmp_path) == [2]


def test_a_new_run_is_the_latest_although_the_last_machines_clock_was_ahead(tmp_path):
    edit_manifest(publish_run(tmp_path, 1), created_at="2999-01-01T00:00:00")
    publish_run(tmp_path, 2)
    assert amounts(tmp_path) == [2]


def test_a_what_if_is_never_the_latest_but_can_be_read_alone(tmp_path):
    what_if = publish_run(tmp_path, 9, what_if=True)
    assert amounts(tmp_path) == []
    with pytest.raises(UsageError, match=f"only what-if runs.*{what_if.run_id}"):
        Warehouse(tmp_path).find_run("2024-04")
    real = publish_run(tmp_path, 1)
    publish_run(tmp_path, 9, what_if=True)
    assert amounts(tmp_path) == [1]
    assert Warehouse(tmp_path).find_run("2024-04") == real
    assert amounts_in(what_if.connect()) == [9]


def test_a_run_is_found_by_id_by_the_start_of_its_id_or_by_its_label(tmp_path):
    first = publish_run(tmp_path, 1, label="C1")
    publish_run(tmp_path, 2, label="C2")
    corrected = publish_run(tmp_path, 3, label="C2")
    publish_run(tmp_path, 4, label="C2", what_if=True)
    find = Warehouse(tmp_path).find_run
    assert (
        find("2024-04", first.run_id) == find("2024-04", first.run_id[:6]) == find("2024-04", "C1") == first
    )
    assert find("2024-04", "C2") == corrected
    with pytest.raises(UsageError, match=rf"no run 'C3'.*{first.run_id} \(C1\)"):
        find("2024-04", "C3")
    with pytest.raises(UsageError, match="no run of 2024-05"):
        find("2024-05")


def test_another_label_is_another_run_with_the_same_files(tmp_path):
    first = publish_run(tmp_path, "1.25", label="C1")
    second = publish_relabelled(Warehouse(tmp_path), first, tmp_path / "new", identity_of("2024-04", 1), "C2")
    assert [run.label for run in Warehouse(tmp_path).runs()] == ["C1", "C2"]
    assert second.damage(hashes=True) == []
    assert amounts(tmp_path, "ledger_history") == euros("1.25", "1.25")


def test_damage_names_changed_lost_and_added_files(tmp_path):
    run = publish_run(tmp_path, 1)
    ledger = run.result_path("ledger")
    content = bytearray(ledger.read_bytes())
    content[10] ^= 1
    ledger.write_bytes(content)
    assert run.damage(hashes=True) == ["results/ledger.parquet has changed since it was published"]
    ledger.rename(run.result_path("other"))
    assert run.damage() == [
        "results/ledger.parquet is missing",
        "results/other.parquet is not part of the run",
    ]


@pytest.mark.parametrize("text", [None, "", "[]", '{"format": 1}'])
def test_a_damaged_manifest_is_named_and_no_older_run_takes_its_place(tmp_path, text):
    publish_run(tmp_path, 1)
    manifest = publish_run(tmp_path, 2).path / "manifest.json"
    manifest.unlink()
    if text is not None:
        manifest.write_text(text)
    with pytest.raises(CuadreError, match=r"manifest\.json is damaged"):
        amounts(tmp_path)


@pytest.mark.parametrize("command", [["sql", "from ledger"], ["settle", "2024-05", "inputs"]])
def test_a_newer_format_is_refused_and_left_alone(tmp_path, cuadre, command):
    edit_manifest(publish_run(tmp_path / "warehouse", 1), format=FORMAT + 1)
    before = snapshot(tmp_path)
    done = cuadre(*command, cwd=tmp_path, expect=2)
    assert f"format {FORMAT + 1}" in done.stderr and "Upgrade Cuadre" in done.stderr
    assert snapshot(tmp_path) == before

"""Which run is a month's latest, and how a run is named."""

import shutil
from datetime import datetime

import pytest

from cuadre.errors import UsageError
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import publish_relabelled
from cuadre.warehouse.register import FORMAT
from tests.warehouse.prepared import (
    amounts,
    amounts_in,
    euros,
    faults,
    identity_of,
    latest_amount,
    publish_run,
    snapshot,
)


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


def test_a_new_run_is_the_latest_although_the_last_machines_clock_was_ahead(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("cuadre.warehouse.publication.next_instant", lambda entries: datetime(2999, 1, 1))
        first = publish_run(tmp_path, 1)
    assert publish_run(tmp_path, 2).settled_at > first.settled_at
    assert latest_amount(tmp_path) == 2


def test_a_run_that_came_back_and_was_then_lost_is_the_latest_when_settled_again(tmp_path):
    first, *_ = (publish_run(tmp_path, amount) for amount in (1, 2, 1, 2))
    shutil.rmtree(first.path)
    assert publish_run(tmp_path, 1) == first
    assert latest_amount(tmp_path) == 1
    assert faults(tmp_path) == []


@pytest.mark.parametrize(
    "earlier",
    [{"label": "A2"}, {"label": "c1 corregida"}, {"label": "2024-04_A1"}, {"of_ree": "A2", "label": "mine"}],
)
def test_an_earlier_run_of_ree_is_published_but_does_not_displace_a_later_one(tmp_path, earlier):
    closed = publish_run(tmp_path, 2, of_ree="C2")
    advance = publish_run(tmp_path, 1, **earlier)
    assert Warehouse(tmp_path).runs() == [advance, closed]
    assert Warehouse(tmp_path).find_run("2024-04", earlier["label"]) == advance
    publish_run(tmp_path, 1, **earlier)
    assert latest_amount(tmp_path) == 2
    assert len(Warehouse(tmp_path).entries()) == 2


def test_a_correction_takes_the_place_of_its_own_run_of_ree_or_of_any_if_it_names_none(tmp_path):
    seen = []
    for amount, label in enumerate(["C2", "C2", "A3", "C2", "AC1D", "C1", "A3", "C5"]):
        publish_run(tmp_path, amount, label=label)
        seen.append(latest_amount(tmp_path))
    assert seen == [0, 1, 2, 2, 4, 4, 6, 7]
    with Warehouse(tmp_path).connect() as connection:
        order = "select amount_eur from ledger_history join runs using (run_id) order by sequence"
        assert [amount for (amount,) in connection.execute(order).fetchall()] == [5, 0, 1, 3, 2, 4, 6, 7]
        assert amounts_in(connection) == [7]


def test_a_label_that_names_no_run_of_ree_does_not_lift_an_earlier_one(tmp_path):
    advance = publish_run(tmp_path, 1, label="A2")
    publish_run(tmp_path, 2, label="C2")
    publish_relabelled(Warehouse(tmp_path), advance, tmp_path / "new", identity_of("2024-04", 1), "again")
    assert latest_amount(tmp_path) == 2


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


@pytest.mark.parametrize("command", [["sql", "from ledger"], ["settle", "2024-05", "inputs"]])
def test_a_newer_format_is_refused_and_left_alone(tmp_path, cuadre, monkeypatch, command):
    monkeypatch.setattr("cuadre.warehouse.register.FORMAT", FORMAT + 1)
    publish_run(tmp_path / "warehouse", 1)
    before = snapshot(tmp_path)
    done = cuadre(*command, cwd=tmp_path, expect=2)
    assert f"format {FORMAT + 1}" in done.stderr and "Upgrade Cuadre" in done.stderr
    assert snapshot(tmp_path) == before

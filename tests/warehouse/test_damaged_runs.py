"""A damaged run is named, spoils no other, and is never read or copied as if it were whole."""

import os
import shutil

import duckdb
import pytest

from cuadre.errors import CuadreError
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import publish_relabelled
from cuadre.warehouse.queries import months_read
from tests.warehouse.prepared import amounts_in, faults, flip_a_bit, identity_of, publish_run
from tests.workbench.support import call

HARMS = [
    lambda run: run.result_path("ledger").unlink(),
    lambda run: flip_a_bit(run.result_path("ledger")),
    lambda run: (run.path / "manifest.json").write_text("[]"),
    lambda run: shutil.rmtree(run.path),
]


def test_damage_names_changed_lost_and_added_files(tmp_path):
    run = publish_run(tmp_path, 1)
    flip_a_bit(run.result_path("ledger"))
    assert run.damage() == ["results/ledger.parquet has changed since it was published"]
    run.result_path("ledger").rename(run.result_path("other"))
    assert run.damage() == [
        "results/ledger.parquet is missing",
        "results/other.parquet is not part of the run",
    ]


def test_a_large_file_is_hashed_if_it_was_written_to_or_if_hashes_are_asked_for(tmp_path, monkeypatch):
    monkeypatch.setattr("cuadre.warehouse.run._ALWAYS_HASHED_BYTES", 0)
    run = publish_run(tmp_path, 1)
    published_ns = (run.path / "manifest.json").stat().st_mtime_ns
    flip_a_bit(run.result_path("ledger"))
    for written_ns, is_seen in [(published_ns + 10**10, True), (published_ns, False)]:
        os.utime(run.result_path("ledger"), ns=(written_ns, written_ns))
        assert bool(run.damage()) == is_seen and run.damage(hashes=True)


def test_damaged_superseded_runs_spoil_only_the_history_of_their_months(tmp_path):
    publish_run(tmp_path, 5, month="2024-03")
    superseded = [publish_run(tmp_path, amount) for amount in range(len(HARMS))]
    publish_run(tmp_path, 9)
    Warehouse(tmp_path).refresh()
    for harm, run in zip(HARMS, superseded, strict=True):
        harm(run)
    with duckdb.connect(tmp_path / "cuadre.duckdb", read_only=True) as auditor:
        assert amounts_in(auditor) == [5, 9]
    with Warehouse(tmp_path).connect("from ledger_history") as connection:
        assert amounts_in(connection) == [5, 9]
        assert amounts_in(connection, "ledger_history where month = '2024-03'") == [5]
        assert connection.execute("from findings").fetchall() == []
        for run in superseded:
            with pytest.raises(duckdb.Error, match=f"Run {run.run_id} of 2024-04 is damaged.*cuadre remove"):
                amounts_in(connection, f"ledger_history where run_id = '{run.run_id}'")


def test_a_damaged_latest_run_fails_every_total_that_it_could_be_part_of_and_no_other(tmp_path):
    publish_run(tmp_path, 5, month="2024-12")
    publish_run(tmp_path, 7, month="2024-01")
    latest = [publish_run(tmp_path, 1, month=f"2024-0{number}") for number in (1, 2, 3, 4)]
    Warehouse(tmp_path).refresh()
    for harm, run in zip(HARMS, latest, strict=True):
        harm(run)
    with Warehouse(tmp_path).connect('select * from main."Ledger"') as connection:
        assert amounts_in(connection, "ledger where month = '2024-12'") == [5]
        for run in latest:
            for condition in ("true", "unit = 'GEN1'", "unit is not null and amount_eur > 0"):
                with pytest.raises(duckdb.Error, match=f"Run {run.run_id} .* is damaged.*Restore"):
                    connection.execute(
                        f"select count(*) from ledger where month = '{run.month}' and {condition}"
                    ).fetchall()
    # What Cuadre has found stays in the file, for other clients, when another run is published.
    publish_run(tmp_path, 6, month="2024-12")
    Warehouse(tmp_path).refresh()
    with duckdb.connect(tmp_path / "cuadre.duckdb", read_only=True) as auditor:
        assert amounts_in(auditor, "ledger where month = '2024-12'") == [6]
        with pytest.raises(duckdb.Error, match="has changed"):
            amounts_in(auditor, "ledger where month = '2024-02'")


@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_file_is_not_carried_into_a_new_run(tmp_path, harm):
    damaged = publish_run(tmp_path, 1)
    harm(damaged)
    with pytest.raises(CuadreError, match="is damaged"):
        publish_relabelled(Warehouse(tmp_path), damaged, tmp_path / "new", identity_of("2024-04", 1), "C2")
    assert publish_run(tmp_path, 1, label="C2").damage(hashes=True) == []
    assert [damaged.run_id in fault for fault in faults(tmp_path)] == [True]


@pytest.mark.parametrize(
    ("query", "months"),
    [
        ("select unit, sum(amount_eur) FROM ledger\nWHERE month = '2024-04' group by unit", {"2024-04"}),
        ("from ledger_history where month in ('2024-04', '2024-05') and unit = 'A';", {"2024-04", "2024-05"}),
        ("from ledger where month = '2024-04' and true or unit = 'A'", None),
        ("from ledger where month = '2024-04' is false", None),
        ("from ledger where month >= '2024-04'", None),
        ("from ledger where month = '2024-04' and true union all table ledger", None),
        ("from ledger where month = '2024-04' and amount_eur > (from stored.starts select 1)", None),
        ("table ledger_history -- from x where month = '2024-04'", None),
        ("from srap_years where month = '2024-04'", None),
    ],
)
def test_only_a_plain_filter_spares_the_other_months_their_check(query, months):
    assert months_read(query) == months


@pytest.mark.parametrize("harm", HARMS[:2])
def test_a_query_of_one_month_notices_its_damage_and_is_not_stopped_by_anothers(tmp_path, harm):
    publish_run(tmp_path, 5, month="2024-03")
    damaged = publish_run(tmp_path, 1)
    Warehouse(tmp_path).refresh()
    harm(damaged)
    query = "select amount_eur from ledger where month = '{}'".format
    assert "5.00" in call(tmp_path, "sql", query("2024-03")).stdout
    assert (
        f"Run {damaged.run_id} of 2024-04 is damaged"
        in call(tmp_path, "sql", query("2024-04"), expect=2).stderr
    )

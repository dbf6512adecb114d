"""`cuadre verify`"""

import json
from dataclasses import replace

import duckdb
import pytest

from cuadre.core.digests import file_digest
from cuadre.core.sqltext import literal, read_parquet
from cuadre.pipeline.verify import compare_results, verify_run
from cuadre.warehouse import Warehouse
from cuadre.warehouse.history import facts_of
from tests.warehouse.prepared import snapshot

MEMORY_BYTES = 2 * 10**9


def rewritten(source, target, query):
    connection = duckdb.connect()
    connection.execute(f"create table stored as from {read_parquet([source])}")
    connection.execute(f"copy ({query}) to {literal(target)} (format parquet)")


def with_forged_manifest(run, manifest):
    """The run as a warehouse with no register would give it, where nothing binds a manifest."""
    (run.path / "manifest.json").write_text(json.dumps(manifest))
    return replace(run, facts=facts_of(run.path))


def test_the_demo_verifies_with_no_cache_on_a_host_that_is_set_up_differently(
    demo_warehouse, cuadre, tmp_path
):
    before = snapshot(demo_warehouse / "runs")
    host = {"TZ": "America/Los_Angeles", "POLARS_MAX_THREADS": "5"}
    # The second is meant for the user's own dbt project.
    host |= {"CUADRE_CACHE_DIR": str(tmp_path / "cache"), "DBT_EXCLUDE_RESOURCE_TYPES": "model"}
    done = cuadre("verify", "2024-04", "--warehouse", demo_warehouse, "--memory", "1GB", env=host)
    assert "is verified" in done.stdout and not (tmp_path / "cache").exists()
    assert snapshot(demo_warehouse / "runs") == before


def test_a_changed_cent_is_found_by_its_hash_and_with_a_forged_hash_by_settling_again(
    home, cuadre, no_helpers
):
    run = Warehouse(home / "warehouse").find_run("2024-01")
    ledger = run.result_path("ledger")
    rewritten(ledger, ledger, "select * replace (amount_eur + 0.01 as amount_eur) from stored")
    assert "results/ledger.parquet has changed" in cuadre("verify", "2024-01", cwd=home, expect=1).stderr

    run.manifest["files"]["results/ledger.parquet"] = {
        "sha256": file_digest(ledger),
        "size_bytes": ledger.stat().st_size,
    }
    forged = with_forged_manifest(run, run.manifest)
    (line_id,) = run.connect().execute("select line_id from ledger").fetchone()
    assert verify_run(forged, MEMORY_BYTES) == [
        f"ledger differs: rows only in the run: 1, only when settled again: 1; see {line_id}"
    ]


@pytest.mark.parametrize(
    "entry", [{"label": "C5"}, {"forced_edition": "2013"}, {"provisional": True}, {"scope": "system"}]
)
def test_an_edited_manifest_is_found(home, entry):
    run = Warehouse(home / "warehouse").find_run("2024-01")
    forged = with_forged_manifest(run, run.manifest | entry)
    assert verify_run(run, MEMORY_BYTES) == ["manifest.json has changed since it was published"]
    faults = verify_run(forged, MEMORY_BYTES)
    assert faults and all("does not fit the run" in fault for fault in faults)


@pytest.mark.parametrize(
    ("query", "difference"),
    [
        ("from stored order by line_id desc", None),
        ("select *, 1 as added_later from stored", None),
        ("from stored union all (from stored limit 1)", "only in the run: 0, only when settled again: 1"),
        ("from stored offset 2", "only in the run: 2, only when settled again: 0"),
        ("select * exclude (price) from stored", "does not give the columns price"),
    ],
)
def test_results_are_compared_as_bags_of_rows(demo_warehouse, tmp_path, query, difference):
    run = Warehouse(demo_warehouse).find_run("2024-04")
    run.manifest["tables"] = {"results/ledger": run.manifest["tables"]["results/ledger"]}
    rewritten(run.result_path("ledger"), tmp_path / "ledger.parquet", query)
    found = compare_results(run, tmp_path, MEMORY_BYTES)
    assert found == [] if difference is None else difference in found[0]

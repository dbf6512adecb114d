"""A month that is built a few days at a time equals the month built whole, and survives the same faults."""

import os
import random
import shutil
from dataclasses import replace
from datetime import date

import duckdb
import polars as pl
import pytest

import cuadre as api
from benchmarks.national.month import MONTH, cached_month, correct_meters
from cuadre.core.rulebook import seed_rows
from cuadre.pipeline.stages import STAGES
from cuadre.pipeline.verify import compare_results
from cuadre.pricing import build_models
from cuadre.pricing.head_start import make_head_start
from cuadre.pricing.layout import LARGE_MONTH_VARIABLE
from cuadre.pricing.parts import spans
from cuadre.pricing.scratch import connect_scratch
from cuadre.warehouse import Warehouse
from cuadre.warehouse.packing import read_unpacked
from tests.pipeline.processes import start_cuadre, wait_until
from tests.pipeline.small import FEBRUARY_EUR, JANUARY_EUR, write_inputs
from tests.scenarios.months import month_folders, read_and_judge, read_month
from tests.warehouse.prepared import amounts, snapshot

MEMORY_BYTES = 2 * 10**9
CORRECTION = "GEN1,UPOPVPMER,2024-01-10,2,60,2\n"  # 2 MWh × 1.15 × 100 = 230


@pytest.fixture
def in_parts(monkeypatch):
    monkeypatch.setenv(LARGE_MONTH_VARIABLE, "0")


def spans_not_reused(run, model):
    reused = run.manifest["reused_steps"]
    return [number for number in range(8) if f"dbt/{model}/{number}" not in reused]


def shown_tables(run):
    """The ledger's files are packed in one run and not in the other, so its columns are those of its view."""
    tables = run.manifest["tables"]
    with run.connect() as connection:
        columns = connection.sql("describe stored.ledger").fetchall()
    return tables | {"results/ledger": tables["results/ledger"] | {"columns": columns}}


def rows_of(run, query):
    with run.connect() as connection:
        return connection.sql(
            f"select hash(rows) from (select * exclude (run_id) {query}) rows order by 1"
        ).fetchall()


def double_one_day(path, column, day):
    rows = pl.read_parquet(path)
    path.unlink()  # it is a link to the original
    doubled = pl.when(pl.col("date") == day).then(pl.col(column) * 2).otherwise(column)
    rows.with_columns(doubled.cast(rows.schema[column])).write_parquet(path)


def test_corrections_build_only_their_days_again_and_equal_a_fresh_month_built_whole(
    in_parts, tmp_path, monkeypatch
):
    inputs = cached_month(tmp_path, 0.001, "parquet")
    corrected = correct_meters(inputs, tmp_path / "corrected")  # the 10th, in the span from the 9th
    first = api.settle(str(MONTH), inputs, warehouse=tmp_path / "warehouse")
    with (first.result_path("ledger") / "imbalance_ledger-05.parquet").open("r+b") as file:
        file.seek(20)
        file.write(b"rot")
    second = api.settle(str(MONTH), corrected, warehouse=tmp_path / "warehouse")

    assert spans_not_reused(second, "imbalance_ledger") == [2, 5]
    for model in ("brp_imbalances", "adjustment_ledger", "reconciliation", "unit_imbalances"):
        assert spans_not_reused(second, model) == [2], model
    shutil.rmtree(first.path)
    assert second.damage(hashes=True) == []

    # These reach a span only through models that are built for the whole month.
    figures = {"other_energy": "energy_mwh", "prices": "price_eur_mwh", "secondary_capacity": "assigned_mw"}
    changed_spans = random.Random(20251201).sample([0, 1, 3, 4, 5, 6, 7], len(figures))
    for (table, column), number in zip(figures.items(), changed_spans, strict=True):
        double_one_day(corrected / f"{table}.parquet", column, MONTH.days[4 * number + 1])
    third = api.settle(str(MONTH), corrected, warehouse=tmp_path / "warehouse")
    assert spans_not_reused(third, "adjustment_ledger") == sorted(changed_spans)

    monkeypatch.delenv(LARGE_MONTH_VARIABLE)
    fresh = api.settle(str(MONTH), corrected, warehouse=tmp_path / "fresh")
    assert fresh.result_path("ledger").is_file()
    assert compare_results(fresh, third.path / "results", MEMORY_BYTES) == []
    assert shown_tables(third) == shown_tables(fresh)
    for query in ("from stored.ledger", "from reconciliation_lines"):
        assert rows_of(third, query) == rows_of(fresh, query) != [], query


def copy_with_a_head_start(whole, tmp_path, monkeypatch):
    """`whole` gets priced, and its copy has only its head start."""
    for stage in STAGES:
        if not stage.judged_table:
            stage.run(whole)
    parted = replace(whole, root=shutil.copytree(whole.root, tmp_path / "parted"))
    build_models(whole)
    monkeypatch.setenv(LARGE_MONTH_VARIABLE, "0")
    monkeypatch.setattr(spans, "DAYS_IN_A_SPAN", 2)
    make_head_start(parted, MEMORY_BYTES)
    return parted


def test_the_earlier_edition_cut_every_other_day_after_a_head_start_gives_the_same_results(
    tmp_path, monkeypatch
):
    (folder,) = (folder for folder in month_folders() if folder.name == "2022-01")
    whole = read_month(folder, tmp_path)
    parted = copy_with_a_head_start(whole, tmp_path, monkeypatch)
    with connect_scratch(parted) as scratch:
        scratch.execute("comment on table coded_redispatches is 'built once'")
    # As if the head start had been stopped between a part and its record.
    kept, cut_short = sorted(parted.run_dir.glob("steps/models/meter_days.parquet/*"))[:2]
    records = parted.temp_dir("steps").iterdir()
    (record,) = (path for path in records if f"/{cut_short.name}" in path.read_text())
    record.write_text('{"step": "dbt/mea')
    cut_short.write_bytes(b"PAR1")
    kept_link = tmp_path / "kept"
    kept_link.hardlink_to(kept)
    build_models(parted)

    assert kept.samefile(kept_link)
    with connect_scratch(parted) as scratch:
        marked = scratch.execute("select table_name from duckdb_tables() where comment = 'built once'")
        assert marked.fetchall() == [("coded_redispatches",)]
    connection = duckdb.connect()
    assert parted.result_path("ledger").is_dir()
    marks = {text["text"] for text in seed_rows("marks_texts")}
    assert marks & set(parted.scan_result("ledger_totals").collect()["assumptions"].explode())
    for path in (whole.run_dir / "results").iterdir():
        one, other = (read_unpacked(connection, draft.result_path(path.stem)) for draft in (whole, parted))
        differences = f"(from {one} except all from {other}) union all (from {other} except all from {one})"
        assert connection.sql(differences).fetchall() == [], path.stem


def test_a_head_start_that_had_other_inputs_is_not_used(tmp_path, monkeypatch):
    whole = read_and_judge(tmp_path / "run", "2024-01", [write_inputs(tmp_path / "inputs")], None, None)
    parted = copy_with_a_head_start(whole, tmp_path, monkeypatch)
    with connect_scratch(parted) as scratch:
        assert scratch.execute("select energy_mwh from coded_redispatches").fetchall() == [(10,)]
    double_one_day(*parted.input_paths("redispatches"), "energy_mwh", date(2024, 1, 10))
    build_models(parted)
    assert parted.scan_result("ledger").collect()["amount_eur"].to_list() == [2 * JANUARY_EUR]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")
def test_a_kill_or_a_full_disk_between_parts_leaves_the_warehouse_whole_for_two_runs_at_once(
    in_parts, home, cuadre
):
    import resource

    write_inputs(home / "inputs", CORRECTION)
    warehouse = home / "warehouse"
    before = snapshot(warehouse / "runs")
    with start_cuadre("settle", "2024-01", "inputs", cwd=home) as run:
        first_parts = ".work/*/run/results/ledger.parquet/*"
        wait_until(lambda: any(warehouse.glob(first_parts)) or run.poll() is not None)
        run.kill()
    assert run.returncode < 0

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    done = cuadre("settle", "2024-01", "inputs", cwd=home, expect=1, preexec_fn=limit_files)
    assert "no room to write in warehouse" in done.stderr
    assert snapshot(warehouse / "runs") == before

    rivals = [start_cuadre("settle", "2024-01", "inputs", cwd=home) for _ in range(2)]
    assert [(rival.communicate(), rival.returncode)[1] for rival in rivals] == [0, 0]
    _, corrected = Warehouse(warehouse).runs("2024-01")
    assert corrected.result_path("ledger").is_dir()
    assert corrected.damage(hashes=True) == []
    assert amounts(warehouse) == [230, FEBRUARY_EUR, JANUARY_EUR]

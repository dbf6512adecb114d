"""Running dbt: on a project of two models, and plainly through `cuadre dbt`."""

import os
import shutil

import duckdb
import pytest

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.sqltext import read_parquet
from cuadre.errors import CuadreError
from cuadre.findings import Finding, findings_frame
from cuadre.pipeline.helper import Helper
from cuadre.pricing import build_models, project
from cuadre.warehouse import Warehouse
from cuadre.warehouse.store import MARKER
from tests.support import draft_with
from tests.warehouse.prepared import snapshot

FILES = {
    "dbt_project.yml": "{name: cuadre, config-version: 2, profile: cuadre}",
    "models/host.sql": """{{ config(tags=['stored']) }} select month, scope from stages.run_settings""",
    "models/noticed.sql": """{{ config(materialized='table', tags=['findings']) }}
        select 'info' as severity, current_setting('TimeZone') as check_id,
            current_setting('memory_limit') as message""",
}


@pytest.fixture
def project_dir(tmp_path, monkeypatch):
    monkeypatch.setenv("CUADRE_CACHE_DIR", str(tmp_path / "cache"))
    folder = tmp_path / "project"
    (folder / "models").mkdir(parents=True)
    (folder / "macros").mkdir()
    for name in ("profiles.yml", "macros/compiled.sql"):
        shutil.copy(DBT_PROJECT_DIR / name, folder / name)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


def test_results_and_findings_are_saved_and_the_project_is_parsed_only_when_it_changes(
    project_dir, tmp_path, monkeypatch
):
    parses = []
    monkeypatch.setattr(project, "_parse", lambda *args, parse=project._parse: parses.append(parse(*args)))
    monkeypatch.setenv("DBT_EXCLUDE_RESOURCE_TYPES", "model")  # meant for the user's own project
    for name in ("first", "second"):
        draft = draft_with(tmp_path / name, "2024-04")
        draft.write_findings("reading", findings_frame([Finding("warning", "read", "a stage's")]))
        build_models(draft, project_dir=project_dir, memory_bytes=2**29)
        assert draft.scan_result("host").collect().rows() == [("2024-04", "portfolio")]
        findings = draft.scan_result("findings").select("check_id", "message").collect().rows()
        assert findings == [("UTC", "512.0 MiB"), ("read", "a stage's")]
    assert len(parses) == 1

    (project_dir / "tests").mkdir()
    (project_dir / "tests" / "never_holds.sql").write_text("select * from {{ ref('host') }}")
    with pytest.raises(CuadreError, match="never_holds"):
        build_models(draft_with(tmp_path / "third", "2024-04"), project_dir=project_dir)


def test_a_cache_that_cannot_be_written_is_done_without(project_dir, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert "model.cuadre.host" in project.dbt_manifest(project_dir).nodes


def test_a_helper_that_dies_fails_the_run_and_does_not_hang_it():
    helper = Helper()
    assert helper.call(os.getpid) != os.getpid()
    with pytest.raises(CuadreError, match="died with status 9"):
        helper.call(os._exit, 9)
    helper.close()


def test_the_least_build_gives_what_plain_dbt_gives(demo_warehouse, tmp_path, cuadre):
    """`cuadre dbt` builds every model from its Jinja. A settlement takes them compiled, if at all."""
    before = snapshot(demo_warehouse / "runs")
    run = Warehouse(demo_warehouse).find_run("2024-04")
    where = ("--warehouse", demo_warehouse, "--scratch", tmp_path / "scratch")
    project = shutil.copytree(DBT_PROJECT_DIR, tmp_path / "scratch" / "project")
    (tmp_path / "scratch" / MARKER).touch()
    (project / "models" / "mine.sql").write_text("select count(*) as line_count from {{ ref('ledger') }}")
    cuadre("dbt", "2024-04", *where, "--", "build", "--quiet")
    (database,) = tmp_path.rglob("scratch.duckdb")
    with duckdb.connect(database, read_only=True) as connection:
        assert connection.sql("from mine").fetchall() == [(run.manifest["tables"]["results/ledger"]["rows"],)]
        for name in ("ledger", "coverage", "reconciliation", "starts"):
            stored = read_parquet([run.result_path(name)])
            differences = (
                f"(from {name} except all from {stored}) union all (from {stored} except all from {name})"
            )
            assert connection.sql(differences).fetchall() == [], name
    assert snapshot(demo_warehouse / "runs") == before


@pytest.mark.parametrize("folder", ["warehouse/inside", "inputs"])
def test_the_scratch_folder_is_not_the_warehouse_nor_a_folder_of_other_files(home, cuadre, folder):
    before = snapshot(home)
    assert (
        "--scratch" in cuadre("dbt", "2024-01", "--scratch", folder, "--", "build", cwd=home, expect=2).stderr
    )
    assert snapshot(home) == before


def test_a_model_with_no_inputs_is_not_built_and_its_result_is_there_empty(small_backfill):
    run = Warehouse(small_backfill / "warehouse").find_run("2024-02")
    ways = {name: notes.get("way") for name, notes in run.manifest["assets"].items()}
    assert (ways["ledger"], ways["imbalance_prices"]) == ("built", "empty")
    assert run.connect().sql("select pricing from imbalance_prices").fetchall() == []

"""Running dbt: on a project of two models, and plainly through `cuadre dbt`."""

import json
import os
import shutil

import duckdb
import pytest

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.sqltext import read_parquet
from cuadre.errors import CuadreError
from cuadre.findings import Finding, findings_frame
from cuadre.messages import verbatim
from cuadre.pipeline.helper import Helper
from cuadre.pricing.build import BuildError, build_models
from cuadre.warehouse import Warehouse
from cuadre.warehouse.store import MARKER
from tests.support import draft_with
from tests.warehouse.prepared import snapshot

FILES = {
    "dbt_project.yml": "{name: cuadre, profile: cuadre, models: {+post-hook: '{{ store() }}'}}",
    "seeds/rates.csv": "rate\n575\n",
    "models/host.sql": """{{ config(tags=['stored']) }}
        select month, scope, rate * 1234 as amount from stages.run_settings, {{ ref('rates') }}""",
    "models/idle.sql": """{{ config(tags=['stored', 'constraints']) }}
        select unit from inputs.redispatches""",
    "models/rates/noticed.sql": """{{ config(materialized='table', tags=['findings']) }}
        select 'info' as severity, current_setting('TimeZone') as check_id,
            current_setting('memory_limit') as message""",
}


@pytest.fixture
def project_dir(tmp_path, monkeypatch):
    monkeypatch.setenv("CUADRE_CACHE_DIR", str(tmp_path / "cache"))
    folder = tmp_path / "project"
    for name in ("models/rates", "macros", "seeds"):
        (folder / name).mkdir(parents=True)
    for name in ("profiles.yml", "macros/store.sql"):
        shutil.copy(DBT_PROJECT_DIR / name, folder / name)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


def build(project_dir, folder, **options):
    draft = draft_with(folder, "2024-04")
    draft.write_findings("reading", findings_frame([Finding("warning", "read", verbatim("a stage's"))]))
    results = build_models(draft, project_dir=project_dir, memory_bytes=2**29, **options)
    assert draft.scan_result("host").collect().rows() == [("2024-04", "portfolio", 575 * 1234)]
    assert draft.scan_result("idle").collect().to_dict(as_series=False) == {"unit": []}
    findings = draft.scan_result("findings").select("check_id", "message").collect().rows()
    assert findings == [("UTC", "512.0 MiB"), ("read", "a stage's")]
    return set(results)


EVERYTHING = {"rates", "host", "idle", "noticed"}


def test_later_builds_leave_out_seeds_and_idle_services_unless_the_cache_is_damaged(project_dir, tmp_path):
    assert build(project_dir, tmp_path / "first") == EVERYTHING
    assert build(project_dir, tmp_path / "second") == {"host", "noticed"}
    assert build(project_dir, tmp_path / "uncached", use_cache=False) == EVERYTHING

    whole = {path: path.read_bytes() for path in (tmp_path / "cache").rglob("*.*")}
    assert len(whole) == 3 and sum(b"1234" in content for content in whole.values()) == 2
    for path, content in whole.items():
        flipped = content.replace(b"1234", b"1235") if b"1234" in content else content[:-1] + b"?"
        path.write_bytes(flipped)
    assert build(project_dir, tmp_path / "damaged") == EVERYTHING
    assert build(project_dir, tmp_path / "mended") == {"host", "noticed"}


def test_a_failed_test_stops_the_build_and_has_its_count(project_dir, tmp_path):
    (project_dir / "tests").mkdir()
    (project_dir / "tests" / "never_holds.sql").write_text("select * from {{ ref('host') }}")
    with pytest.raises(BuildError, match="never_holds") as failure:
        build(project_dir, tmp_path / "draft")
    result = failure.value.results["never_holds"]
    assert (result.status, result.failures) == ("fail", 1)


def test_a_cache_that_cannot_be_written_is_done_without(project_dir, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert build(project_dir, tmp_path / "draft") == EVERYTHING


def test_a_helper_that_dies_fails_the_run_and_does_not_hang_it():
    helper = Helper()
    assert helper.call(os.getpid) != os.getpid()
    with pytest.raises(CuadreError, match="died with status 9"):
        helper.call(os._exit, 9)
    helper.close()


def test_dbt_by_hand_gives_the_same_and_every_grain_holds(demo_warehouse, tmp_path, cuadre):
    before = snapshot(demo_warehouse / "runs")
    run = Warehouse(demo_warehouse).find_run("2024-04")
    where = ("--warehouse", demo_warehouse, "--scratch", tmp_path / "scratch")
    project = shutil.copytree(DBT_PROJECT_DIR, tmp_path / "scratch" / "project")
    (tmp_path / "scratch" / MARKER).touch()
    (project / "models" / "mine.sql").write_text("select count(*) as line_count from {{ ref('ledger') }}")
    cuadre("dbt", "2024-04", *where, "--", "build", "--quiet")
    results = json.loads((tmp_path / "scratch" / "target" / "run_results.json").read_bytes())["results"]
    grains = [result["status"] for result in results if ".one_row_per_" in result["unique_id"]]
    assert set(grains) == {"pass"} and len(grains) >= len(list(DBT_PROJECT_DIR.glob("models/**/*.sql")))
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

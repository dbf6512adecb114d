"""Running dbt, on a project of two models."""

import os
import shutil

import pytest

from cuadre.errors import CuadreError
from cuadre.findings import Finding, findings_frame
from cuadre.resources import DBT_PROJECT_DIR
from cuadre.settlement.helper import Helper
from cuadre.transform import build_models, project
from tests.support import workspace_with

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
    shutil.copy(DBT_PROJECT_DIR / "profiles.yml", folder)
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
        workspace = workspace_with(tmp_path / name, "2024-04")
        workspace.write_findings("reading", findings_frame([Finding("warning", "read", "a stage's")]))
        build_models(workspace, project_dir=project_dir, memory_bytes=2**29)
        assert workspace.scan_result("host").collect().rows() == [("2024-04", "portfolio")]
        findings = workspace.scan_result("findings").select("check_id", "message").collect().rows()
        assert findings == [("UTC", "512.0 MiB"), ("read", "a stage's")]
    assert len(parses) == 1

    (project_dir / "tests").mkdir()
    (project_dir / "tests" / "never_holds.sql").write_text("select * from {{ ref('host') }}")
    with pytest.raises(CuadreError, match="never_holds"):
        build_models(workspace_with(tmp_path / "third", "2024-04"), project_dir=project_dir)


def test_a_cache_that_cannot_be_written_is_done_without(project_dir, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert "model.cuadre.host" in project.dbt_manifest(project_dir).nodes


def test_a_helper_that_dies_fails_the_run_and_does_not_hang_it():
    helper = Helper()
    assert helper.call(os.getpid) != os.getpid()
    with pytest.raises(CuadreError, match="died with status 9"):
        helper.call(os._exit, 9)
    helper.close()

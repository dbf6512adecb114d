"""A warehouse of each format, as its first release wrote it. Every later version must open them."""

import re
import shutil
from pathlib import Path

import pytest

from cuadre.core.resources import SQL_DIR
from cuadre.pipeline.verify import verify_run
from cuadre.warehouse import Warehouse
from cuadre.warehouse.register import FORMAT
from cuadre.warehouse.upkeep import mend
from cuadre.warehouse.view_files import published_views
from tests.warehouse.prepared import amounts, faults

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_warehouse_of_each_format_opens_explains_and_is_whole(tmp_path, cuadre, version):
    folder = shutil.copytree(FIXTURES / f"warehouse_format_{version}", tmp_path / "warehouse")
    run = Warehouse(folder).find_run("2024-01", "C1")
    assert run.manifest["format"] == version
    assert faults(folder) == []
    assert amounts(folder) == [1150]  # 10 MWh × 1.15 × 100
    with Warehouse(folder).connect() as connection:
        for view in published_views():
            connection.execute(f"from {view}").fetchall()
        (line_id,) = connection.execute("select line_id from ledger").fetchone()
    assert "115.00" in cuadre("explain", line_id, "--warehouse", folder).stdout


@pytest.mark.parametrize("version", range(2, FORMAT + 1))
def test_runs_of_two_formats_stand_side_by_side(tmp_path, cuadre, version):
    folder = tmp_path / "warehouse"
    for each in (1, version):
        shutil.copytree(FIXTURES / f"warehouse_format_{each}", folder, dirs_exist_ok=True)
    mend(Warehouse(folder))
    first, second = Warehouse(folder).runs()
    assert second.result_path("ledger").is_dir() == (version < 4)
    with Warehouse(folder).connect() as connection:
        lines = connection.execute("select line_id, amount_eur, assumptions from ledger_history").fetchall()
        cited = connection.execute(
            "select evidence[1].source_row, len(terms) > 0 from stored.ledger"
        ).fetchall()
    assert lines == [(lines[0][0], 1150, [])] * 2
    assert cited == [(2, True)] * 2  # the row of redispatches.csv
    changes = cuadre("diff", "2024-01", first.run_id, second.run_id, "--warehouse", folder, "--format", "csv")
    assert len(changes.stdout.splitlines()) == 1  # the header alone


def test_a_run_of_format_1_settles_again_to_the_same_amount(no_helpers):
    run = Warehouse(FIXTURES / "warehouse_format_1").find_run("2024-01")
    faults = verify_run(run, 2 * 10**9)
    assert faults == []


def test_nothing_in_the_catalog_calls_if_which_duckdb_1_cannot_read_from_a_stored_view():
    queries = {name: view.sql for name, view in published_views().items()}
    queries["unpacking"] = (SQL_DIR / "unpacking.sql").read_text(encoding="utf-8")
    assert [name for name, sql in queries.items() if re.search(r"\bif\s*\(", sql, re.IGNORECASE)] == []

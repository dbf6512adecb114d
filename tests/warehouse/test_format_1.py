"""A warehouse that the first release wrote. Every later version must open it as it is."""

import shutil
from pathlib import Path

from cuadre.warehouse import Warehouse
from cuadre.warehouse.view_files import published_views
from tests.warehouse.prepared import amounts

FIXTURE = Path(__file__).parents[1] / "fixtures" / "warehouse_format_1"


def test_a_warehouse_of_format_1_opens_explains_and_is_whole(tmp_path, cuadre):
    folder = shutil.copytree(FIXTURE, tmp_path / "warehouse")
    run = Warehouse(folder).find_run("2024-01", "C1")
    assert run.manifest["format"] == 1
    assert run.damage(hashes=True) == []
    assert amounts(folder) == [1150]  # 10 MWh × 1.15 × 100
    with Warehouse(folder).connect() as connection:
        for view in published_views():
            connection.execute(f"from {view}").fetchall()
        (line_id,) = connection.execute("select line_id from ledger").fetchone()
    assert "115.00" in cuadre("explain", line_id, "--warehouse", folder).stdout

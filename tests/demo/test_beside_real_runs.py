"""The demo's euros never join a user's own in silence."""

import re
import shutil
from pathlib import Path

import cuadre as api
from cuadre.warehouse import Warehouse
from tests.pipeline.small import write_inputs


def folders_named(warning):
    return [Path(name) for name in re.findall(r"^  (.+)$", warning.partition("WARNING")[2], re.MULTILINE)]


def test_the_demo_is_named_until_it_is_removed(tmp_path, cuadre, demo_warehouse, party_warehouse, no_helpers):
    for settled in (demo_warehouse, party_warehouse):
        shutil.copytree(settled / "runs", tmp_path / "warehouse" / "runs", dirs_exist_ok=True)
    warehouse = Warehouse(tmp_path / "warehouse")
    demo_folders = [run.path for run in warehouse.runs()]
    assert "WARNING" not in cuadre("demo", cwd=tmp_path).stderr

    inputs = write_inputs(tmp_path / "inputs")
    for path in inputs.iterdir():
        path.write_text(path.read_text().replace("2024-01", "2024-04"))
    api.settle("2024-04", inputs, warehouse=warehouse.path)
    own = cuadre("settle", "2024-04", inputs, cwd=tmp_path).stderr
    assert folders_named(own) == demo_folders
    assert "hides yours" not in own

    demo = cuadre("demo", cwd=tmp_path).stderr
    assert re.findall(r"latest run of (\S+) is the demo's, and it hides yours", demo) == ["2024-04"]

    for folder in folders_named(demo):
        shutil.rmtree(folder)
    cuadre("runs", cwd=tmp_path)
    total = cuadre("sql", "select sum(amount_eur) from ledger", "--format", "csv", cwd=tmp_path).stdout
    assert total.split()[-1] == "1150.00"
    assert "WARNING" not in cuadre("settle", "2024-04", inputs, "--label", "C2", cwd=tmp_path).stderr

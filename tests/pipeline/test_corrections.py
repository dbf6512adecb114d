"""Settling a month again: what is reused, what is shared on disk, and that neither changes a figure."""

import gzip
import random
import shutil
from decimal import Decimal

import pytest

import cuadre as api
from cuadre.core.resources import DATA_DIR
from cuadre.core.reuse import INDEX
from cuadre.pipeline.verify import compare_results, verify_run
from cuadre.warehouse import Warehouse
from tests.pipeline.small import FEBRUARY_EUR, JANUARY_EUR, write_inputs
from tests.warehouse.prepared import amounts, snapshot

pytestmark = pytest.mark.usefixtures("no_helpers")

MEMORY_BYTES = 2 * 10**9
CORRECTED_COLUMNS = {
    "meters.csv.gz": "energy_mwh",
    "telemetry.csv.gz": "power_mw",
    "constraint_offers.csv.gz": "price_eur_mwh",
}


def correct(path, chance):
    """Raises one figure in twenty by 1."""
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8") as file:
        header, *rows = (line.rstrip("\n").split(",") for line in file)
    column = header.index(CORRECTED_COLUMNS[path.name])
    for row in chance.sample(rows, len(rows) // 20):
        row[column] = str(Decimal(row[column]) + 1)
    with opener(path, "wt", encoding="utf-8") as file:
        file.writelines(",".join(row) + "\n" for row in (header, *rows))


def test_after_corrections_every_result_is_that_of_a_fresh_warehouse_in_another_language(
    demo_warehouse, tmp_path, monkeypatch
):
    inputs = shutil.copytree(DATA_DIR / "demo", tmp_path / "inputs")
    warehouse = shutil.copytree(demo_warehouse, tmp_path / "warehouse")
    first = Warehouse(warehouse).find_run("2024-04")
    before = snapshot(first.path)
    chance = random.Random(20240401)
    for name in CORRECTED_COLUMNS:
        correct(inputs / name, chance)
    second = api.settle("2024-04", inputs, warehouse=warehouse, provisional=True)

    reused = set(second.manifest["reused_steps"])
    assert {"judge_tertiary_offers", "tertiary_replay"} <= reused
    assert not {"judge_constraint_offers", "rebalancing_replay"} & reused
    assert second.result_path("tertiary_replay").samefile(first.result_path("tertiary_replay"))
    monkeypatch.setenv("CUADRE_LANG", "es")
    fresh = api.settle("2024-04", inputs, warehouse=tmp_path / "fresh", provisional=True)
    assert fresh.manifest["reused_steps"] == []
    assert fresh.manifest["tables"] == second.manifest["tables"]
    registered = {name for name in fresh.facts if fresh.facts[name] != second.facts[name]}
    assert registered == {"created_at", "manifest_sha256"}
    assert compare_results(fresh, second.path / "results", MEMORY_BYTES) == []
    assert compare_results(fresh, first.path / "results", MEMORY_BYTES) != []
    assert snapshot(first.path) == before

    shutil.rmtree(first.path)
    assert (first.damage(hashes=True), second.damage(hashes=True)) == (["its folder is missing"], [])


def test_damage_to_a_shared_file_is_named_for_each_run_and_is_not_handed_on(home):
    def settle(energy_mwh):
        write_inputs(home / "inputs", f"GEN1,UPOPVPMER,2024-01-10,2,60,{energy_mwh}\n")
        return api.settle("2024-01", home / "inputs", warehouse=home / "warehouse")

    first, second = Warehouse(home / "warehouse").find_run("2024-01"), settle(2)
    (prices,) = second.input_paths("prices")
    if prices.stat().st_nlink == 1:
        pytest.skip("this file system has no hard links")
    with prices.open("r+b") as file:
        file.seek(20)
        file.write(b"rot")
    for run, other in ((first, second), (second, first)):
        changed, shared = verify_run(run, MEMORY_BYTES)
        assert "inputs/prices/" in changed and "has changed" in changed
        assert f"is shared with run {other.run_id}" in shared

    (second.path / INDEX).write_bytes(b"rot")
    assert settle(4).damage(hashes=True) == []
    assert amounts(home / "warehouse") == [460, FEBRUARY_EUR, JANUARY_EUR]  # 4 MWh × 1.15 × 100

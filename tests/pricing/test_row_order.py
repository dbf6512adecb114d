"""Neither the order of rows nor their split into files changes a ledger."""

import gzip
import random
import shutil

import polars as pl
from polars.testing import assert_frame_equal

from cuadre.core.resources import DATA_DIR
from cuadre.warehouse import Warehouse
from tests.support import settle_models


def test_the_demo_shuffled_into_several_files_gives_the_same_ledger(demo_warehouse, tmp_path):
    generator = random.Random(11)
    inputs = shutil.copytree(DATA_DIR / "demo", tmp_path / "inputs")
    for path in list(inputs.rglob("*.csv*")):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        header, *rows = content.splitlines()
        generator.shuffle(rows)
        path.unlink()
        for part in range(min(3, len(rows))):
            table = path.name.split(".")[0]
            path.with_name(f"{table}_{part}.csv").write_bytes(b"\n".join([header, *rows[part::3], b""]))

    ledger = settle_models(tmp_path / "work", "2024-04", [inputs]).scan_result("ledger")

    original = pl.scan_parquet(Warehouse(demo_warehouse).find_run("2024-04").result_path("ledger"))
    shuffled, clean = (frame.drop("evidence").sort("line_id").collect() for frame in (ledger, original))
    assert clean["component"].n_unique() >= 10
    assert_frame_equal(shuffled, clean)

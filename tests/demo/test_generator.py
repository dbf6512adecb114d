"""The committed demo is what its generator writes, and is consistent by its own files."""

import polars as pl
import pytest

from cuadre.core.resources import DATA_DIR
from tools.demo.files import read_content
from tools.demo.month import demo_files
from tools.demo.party.month import party_files


def read(table):
    return pl.read_csv(next((DATA_DIR / "demo").glob(f"{table}.csv*")), infer_schema_length=None)


def test_the_committed_files_are_what_the_generator_writes():
    expected = demo_files() | party_files()
    committed = {path.relative_to(DATA_DIR).as_posix(): path for path in DATA_DIR.glob("demo*/*")}
    assert committed.keys() == expected.keys()
    stale = [name for name, path in committed.items() if read_content(path) != expected[name]]
    assert not stale, "run python -m tools.demo"


def test_the_demo_stays_small():
    assert sum(path.stat().st_size for path in DATA_DIR.glob("demo*/*")) < 2_500_000


@pytest.mark.parametrize("programme", ["PDBF", "PDVP", "PHFC"])
def test_supply_meets_demand_in_every_hour(programme):
    hours = read("schedules").filter(programme=programme).group_by("date", "period").agg(pl.sum("energy_mwh"))
    assert hours["energy_mwh"].to_list() == [0] * 720


def test_every_plant_stays_within_its_ratings():
    rated = read("schedules").filter(programme="P48").join(read("units").drop_nulls("max_mw"), on="unit")
    power_mw = 4 * pl.col("energy_mwh").abs()
    assert rated["unit"].n_unique() == 8
    assert rated.filter(~power_mw.is_between("min_mw", "max_mw")).is_empty()

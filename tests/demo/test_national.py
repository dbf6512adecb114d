"""The benchmarks' month, at a very small scale, and how their table judges a result."""

import duckdb
import numpy as np
import pytest

from benchmarks import report, waits
from benchmarks.floor import copy_tables
from benchmarks.measuring import BenchmarkError, Result, run_python
from benchmarks.national.constraints import offers, redispatches
from benchmarks.national.day import Day
from benchmarks.national.fleet import Fleet
from benchmarks.national.month import MONTH, Size, write_months
from benchmarks.national.tertiary import fill_in_merit_order, tertiary
from cuadre.cli import cuadre

SCALE = 0.001


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("national") / "inputs"
    write_months(folder, [MONTH], Size("system", SCALE), seed=7)
    return folder


def test_a_full_size_day_has_national_volumes():
    draw = np.random.default_rng(1)
    day = Day(MONTH.first_day, Fleet(1, draw), draw)
    tables = [item for step in (offers, redispatches, tertiary) for item in step(day)]
    monthly = {name: 31 * sum(len(rows) for other, rows in tables if other == name) for name, _ in tables}
    assert (day.fleet.size, len(day.fleet.telemetered)) == (3_700, 500)
    assert (len(set(day.fleet.brp)), len(day.fleet.zones)) == (300, 30)
    assert monthly["tertiary_offers"] == pytest.approx(2_500_000, rel=0.01)
    assert monthly["constraint_offers"] == pytest.approx(1_000_000, rel=0.01)
    assert monthly["redispatches"] == pytest.approx(300_000, rel=0.01)


def test_a_need_takes_the_cheapest_blocks_first():
    filled = fill_in_merit_order(np.array([[10, 20, 30]]), np.array([[2, 0, 1]]), np.array([25]))
    assert filled.tolist() == [[0, 20, 5]]


def test_phases_1_and_2_lead_from_pdbf_to_pdvp_and_net_to_zero(folder):
    closing = duckdb.sql(f"""
        with terms as (
            select unit, date, period, if(programme = 'PDVP', -energy_mwh, energy_mwh) as energy_mwh
            from '{folder}/schedules_*.parquet' where programme in ('PDBF', 'PDVP')
            union all
            select unit, date, period, energy_mwh
            from '{folder}/redispatches_*.parquet' where code in ('UPOPVPV', 'ECO')
        )
        select distinct sum(energy_mwh) from terms group by unit, date, period
    """)
    balance = duckdb.sql(f"""
        select distinct sum(energy_mwh) from '{folder}/schedules_*.parquet'
        where programme != 'P48' group by programme, date, period
    """)
    assert closing.fetchall() == balance.fetchall() == [(0,)]


def test_every_command_is_timed():
    timed = {command.split()[0] for command in (*waits.WITHOUT_WAREHOUSE, *waits.READING, *waits.OTHERS)}
    # The two servers are timed until they listen, and `fetch` waits for the publishers.
    assert set(cuadre.list_commands(None)) - timed == {"serve", "ui", "fetch"}


def test_the_floor_copies_every_row(folder, tmp_path):
    def rows(place):
        return duckdb.sql(f"select sum(num_rows) from parquet_file_metadata('{place}/*.parquet')").fetchall()

    copy_tables(folder, tmp_path)
    assert rows(tmp_path) == rows(folder)


def test_peak_memory_counts_child_processes():
    child = "import time; block = b'x' * 200_000_000; time.sleep(1)"
    assert (
        run_python("-c", f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])").peak_gb
        > 0.2
    )


def test_a_failed_command_gives_no_measurement():
    with pytest.raises(BenchmarkError, match="no such input"):
        run_python("-c", "raise SystemExit('no such input')")


@pytest.mark.parametrize(("value", "verdict"), [(8.0, "met"), (8.01, "missed")])
def test_a_result_is_judged_against_its_limit(value, verdict):
    assert report.row(Result("settle", value, "the floor", 2, 4)).split("|")[6].strip() == verdict

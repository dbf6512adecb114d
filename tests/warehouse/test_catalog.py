"""`cuadre.duckdb`, as Cuadre and other DuckDB clients meet it."""

import shutil
import subprocess
import sys

import duckdb
import pytest

from cuadre.warehouse import Warehouse
from cuadre.warehouse.view_files import published_views, stored_columns
from tests.warehouse.prepared import amounts, amounts_in, publish_run

AUDITOR = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for _ in range(2):
    print(connection.execute("select sum(amount_eur) from ledger").fetchone()[0], flush=True)
    sys.stdin.readline()
"""


@pytest.fixture
def folder(tmp_path):
    publish_run(tmp_path / "warehouse", 1)
    Warehouse(tmp_path / "warehouse").refresh()
    return tmp_path / "warehouse"


def as_a_client(folder):
    return duckdb.connect(folder / "cuadre.duckdb", read_only=True)


@pytest.mark.parametrize("content", [None, b"", b"not a database" * 1000])
def test_a_deleted_or_damaged_file_is_rebuilt(folder, content):
    (folder / "cuadre.duckdb").unlink()
    if content is not None:
        (folder / "cuadre.duckdb").write_bytes(content)
    assert amounts(folder) == [1]
    with as_a_client(folder) as client:
        assert amounts_in(client) == [1]


@pytest.mark.parametrize("read_only", [True, False])
def test_an_auditor_with_the_file_open_blocks_nothing_and_keeps_a_steady_view(folder, read_only):
    command = [sys.executable, "-c", AUDITOR, folder / "cuadre.duckdb", str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as auditor:
        assert auditor.stdout.readline() == "1.00\n"
        assert amounts(folder) == [1]
        publish_run(folder, 2)
        assert amounts(folder) == [2]
        assert auditor.communicate("\n\n")[0] == "1.00\n"


def test_an_open_connection_of_cuadre_does_not_lock_out_a_client(folder):
    with Warehouse(folder).connect():
        command = [sys.executable, "-c", AUDITOR, folder / "cuadre.duckdb", "False"]
        assert subprocess.run(command, input="", capture_output=True, text=True).stdout == "1.00\n" * 2


def test_a_moved_warehouse_opens_in_a_client_and_in_cuadre(folder):
    moved = folder.rename(folder.with_name("liquidación d'abril [2] month=x"))
    with as_a_client(moved) as client:
        assert amounts_in(client) == [1]
    publish_run(moved, 2)
    assert amounts(moved, "ledger_history") == [1, 2]


def test_a_copy_reads_its_own_files_and_never_the_originals(folder):
    copy = shutil.copytree(folder, folder.with_name("copy"))
    other = publish_run(folder, 2)
    # Other figures in the original's file would show through a view that still pointed there.
    shutil.copyfile(other.result_path("ledger"), Warehouse(folder).runs()[0].result_path("ledger"))
    with as_a_client(copy) as client:
        assert amounts_in(client) == [1]
    assert amounts(copy, "ledger_history") == [1]


def test_a_lost_file_is_an_error_and_not_an_empty_ledger_until_it_is_restored(folder):
    ledger = Warehouse(folder).find_run("2024-04").result_path("ledger")
    kept = ledger.rename(folder / "kept")
    (folder / "cuadre.duckdb").unlink()
    with pytest.raises(duckdb.Error, match=r"ledger\.parquet is missing"):
        Warehouse(folder).connect().execute("select count(*) from ledger").fetchall()
    kept.rename(ledger)
    assert amounts(folder) == [1]


def test_every_view_opens_on_a_run_that_lacks_results_and_columns(folder):
    publish_run(folder, 2)  # with a superseded run, the latest runs' files get views of their own
    with Warehouse(folder).connect() as connection:
        for name in published_views():
            connection.execute(f"from {name}").fetchall()
        assert connection.execute("select unit, quantity from ledger").fetchall() == [("GEN1", None)]
        assert connection.execute("from findings").fetchall() == []


def test_the_stored_columns_are_declared(demo_warehouse):
    tables = Warehouse(demo_warehouse).find_run("2024-04").manifest["tables"]
    stored = {name: table["columns"] for name, table in tables.items()}
    assert stored == stored_columns(), "run: python -m tools.stored_columns"


def test_the_file_holds_only_described_views_in_the_storage_of_duckdb_1(demo_warehouse):
    with as_a_client(demo_warehouse) as client:
        assert client.execute("from duckdb_tables()").fetchall() == []
        views = client.execute(
            "select view_name, comment from duckdb_views where schema_name = 'main'"
        ).fetchall()
        assert {name for name, comment in views if comment} == set(published_views())
        bare = """select table_name, column_name from duckdb_columns
            where schema_name = 'main' and comment is null"""
        assert client.execute(bare).fetchall() == []
    # Bytes 12 to 19 of the header are the storage version; 64 is what every 1.x client reads.
    assert int.from_bytes((demo_warehouse / "cuadre.duckdb").read_bytes()[12:20], "little") == 64

"""Tiny hand-made runs, so that the warehouse is tested without settling anything."""

import hashlib
import json
import shutil
from decimal import Decimal

import duckdb

from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import Identity, publish
from cuadre.warehouse.upkeep import warehouse_faults
from cuadre.warehouse.workdir import work_dir

_SCRATCH = duckdb.connect()


def identity_of(month, amount):
    return Identity(month, f"inputs worth {amount}", {"scope": "portfolio"}, None, "0", "", "")


def publish_run(path, amount, month="2024-04", label=None, what_if=False, unit="GEN1", units=(), of_ree=None):
    """Publishes a ledger of one line. It lacks most results and columns, as a run of an old version would.

    `units` fill the table of units, and `of_ree` is the run that the zips or the setting name.
    """
    warehouse = Warehouse(path)
    line = f"select '{month}-1' as line_id, {literal(unit)} as unit, {amount}::decimal(18, 2) as amount_eur"
    with work_dir(warehouse.path) as folder:
        run_dir = folder / "run"
        write_rows(run_dir / "results" / "ledger.parquet", line)
        if units:
            write_rows(run_dir / "inputs/units/part-00000.parquet", f"select unnest({list(units)}) as unit")
        if of_ree:
            write_rows(run_dir / "results/settlement_run.parquet", f"select '{of_ree}' as settlement_run")
        facts = {"edition": "2022", "provisional": False, "what_if": what_if}
        return publish(warehouse, run_dir, identity_of(month, amount), label, facts)


def earlier_warehouse(path, *amounts_eur):
    """A run of format 3 for each amount, and no register."""
    runs = [publish_run(path, amount) for amount in amounts_eur]
    for run in runs:
        (run.path / "manifest.json").write_text(json.dumps(run.manifest | {"format": 3}))
    shutil.rmtree(path / "register")
    (path / ".cuadre-warehouse").write_text("")
    return Warehouse(path).runs()


def write_rows(path, query):
    path.parent.mkdir(parents=True, exist_ok=True)
    with _SCRATCH.cursor() as cursor:
        cursor.execute(f"copy ({query}) to {literal(path)}")
    return path


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[10] ^= 1
    path.write_bytes(content)


def latest_amount(path, month="2024-04"):
    """Straight from the file of the run that the register names, which saves building the views."""
    ledger = read_parquet([Warehouse(path).find_run(month).result_path("ledger")])
    return _SCRATCH.cursor().execute(f"select amount_eur from {ledger}").fetchone()[0]


def faults(path):
    return list(warehouse_faults(Warehouse(path)))


def amounts(path, view="ledger"):
    with Warehouse(path).connect() as connection:
        return amounts_in(connection, view)


def amounts_in(connection, view="ledger"):
    return sorted(row[0] for row in connection.execute(f"select amount_eur from {view}").fetchall())


def euros(*texts):
    return [Decimal(text) for text in texts]


def snapshot(folder):
    """Every file's hash and every folder's name, to show that nothing changed."""
    return {
        path.relative_to(folder).as_posix(): path.is_dir() or hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
    }

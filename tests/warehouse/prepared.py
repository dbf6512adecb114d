"""Tiny hand-made runs, so that the warehouse is tested without settling anything."""

import hashlib
from decimal import Decimal

import duckdb

from cuadre.core.sqltext import literal
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import Identity, publish
from cuadre.warehouse.workdir import work_dir


def identity_of(month, amount):
    return Identity(month, f"inputs worth {amount}", {"scope": "portfolio"}, None, "0", "", "")


def publish_run(path, amount, month="2024-04", label=None, what_if=False, unit="GEN1"):
    """Publishes a ledger of one line. It lacks most results and columns, as a run of an old version would."""
    warehouse = Warehouse(path)
    with work_dir(warehouse.path) as folder:
        ledger = folder / "run" / "results" / "ledger.parquet"
        ledger.parent.mkdir(parents=True)
        line = (
            f"select '{month}-1' as line_id, {literal(unit)} as unit, {amount}::decimal(18, 2) as amount_eur"
        )
        duckdb.connect().execute(f"copy ({line}) to {literal(ledger)}")
        facts = {"edition": "2022", "provisional": False, "what_if": what_if}
        run = publish(warehouse, folder / "run", identity_of(month, amount), label, facts)
    return run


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

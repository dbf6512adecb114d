"""A portfolio's month with its statement, in warehouses that hold few runs and many."""

import json
import os
import shutil
from pathlib import Path

import polars as pl

from benchmarks.bench import PORTFOLIOS, Bench
from benchmarks.claim import write_statement
from benchmarks.measuring import run_cuadre
from benchmarks.national.month import MONTH
from cuadre.core.digests import file_digest
from cuadre.core.links import link_or_copy
from cuadre.warehouse import Warehouse
from cuadre.warehouse.history import OPERATOR_RUNS, PUBLISHED
from cuadre.warehouse.register import entry_folder, next_entry
from cuadre.warehouse.run import MANIFEST
from cuadre.workbench.compare.recording import COMPARISON


def settled(bench: Bench, unit_count: int) -> tuple[Path, Path]:
    """The inputs, and a warehouse with two runs of them. The second has a statement, which was compared."""
    inputs, warehouse = bench.new_folder() / "inputs", bench.new_folder()
    shutil.copytree(bench.inputs(PORTFOLIOS[unit_count]), inputs, copy_function=os.link)
    bench.settle(inputs, "--label", "A2", into=warehouse)
    write_statement(warehouse, inputs / "statement.csv", 10 * unit_count)
    bench.settle(inputs, "--label", "C2", into=warehouse)
    run_cuadre("compare", MONTH, "--warehouse", warehouse, exit_code=1)
    return inputs, warehouse


def with_runs(bench: Bench, source: Path, run_count: int) -> Path:
    """A copy with more runs, A1 to C5 of each earlier month. Each closing has a compared statement.

    They are links to the two that were settled, and have their dates.
    """
    warehouse = Warehouse(shutil.copytree(source, bench.new_folder() / "warehouse"))
    settled, entries = warehouse.runs(), warehouse.entries()
    comparison = warehouse.entries(kind=COMPARISON)[-1]

    def enter(kind: str, month: str, facts: dict[str, object], files: dict[str, str]) -> None:
        entries.append(next_entry(warehouse.path, entries, kind, month, facts, files))
        entries[-1].write(entries[-1].folder)

    for number in range(run_count - len(settled)):
        back, place = divmod(number, len(OPERATOR_RUNS))
        run, label, month = settled[place % 2], OPERATOR_RUNS[place], str(MONTH.shifted(-1 - back))
        named = {"month": month, "run_id": f"{number:012x}", "label": label}
        folder = warehouse.path / "runs" / month / named["run_id"]
        for name in run.manifest["files"]:
            link_or_copy(run.path / name, folder / name)
        (folder / MANIFEST).write_text(json.dumps(run.manifest | named, indent=1), encoding="utf-8")
        bound = {"manifest_sha256": file_digest(folder / MANIFEST), "settlement_run": label}
        enter(PUBLISHED, month, run.facts | named | bound, {})
        if place % 2:
            folder = shutil.copytree(comparison.folder, entry_folder(warehouse.path, len(entries) + 1))
            rows = pl.read_parquet(path := folder / "comparisons.parquet")
            rows.with_columns(run_id=pl.lit(named["run_id"]), settlement_run=pl.lit(label)).write_parquet(
                path
            )
            files = comparison.files | {"comparisons": file_digest(path)}
            enter(COMPARISON, month, {"run_id": named["run_id"]}, files)
    warehouse.refresh()
    return warehouse.path

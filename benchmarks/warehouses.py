"""A portfolio's month with its statement, in warehouses that hold few runs and many."""

import json
import os
import shutil
from pathlib import Path

from benchmarks.bench import PORTFOLIOS, Bench
from benchmarks.claim import write_statement
from benchmarks.national.month import MONTH
from cuadre.core.digests import file_digest
from cuadre.core.links import link_or_copy
from cuadre.warehouse import Warehouse
from cuadre.warehouse.history import PUBLISHED
from cuadre.warehouse.register import next_entry
from cuadre.warehouse.run import MANIFEST

_RUNS_A_MONTH = 10


def settled(bench: Bench, unit_count: int) -> tuple[Path, Path]:
    """The inputs, and a warehouse with two runs of them. The second has a statement."""
    inputs, warehouse = bench.new_folder() / "inputs", bench.new_folder()
    shutil.copytree(bench.inputs(PORTFOLIOS[unit_count]), inputs, copy_function=os.link)
    bench.settle(inputs, "--label", "A2", into=warehouse)
    write_statement(warehouse, inputs / "statement.csv", 10 * unit_count)
    bench.settle(inputs, "--label", "C2", into=warehouse)
    return inputs, warehouse


def with_runs(bench: Bench, source: Path, run_count: int) -> Path:
    """A copy with more runs, ten to each earlier month. They are links to the first, and have its dates."""
    warehouse = Warehouse(shutil.copytree(source, bench.new_folder() / "warehouse"))
    run, entries = warehouse.runs()[0], warehouse.entries()
    for number in range(run_count - len(warehouse.runs())):
        named = {"month": str(MONTH.shifted(-1 - number // _RUNS_A_MONTH)), "run_id": f"{number:012x}"}
        folder = warehouse.path / "runs" / named["month"] / named["run_id"]
        for name in run.manifest["files"]:
            link_or_copy(run.path / name, folder / name)
        (folder / MANIFEST).write_text(json.dumps(run.manifest | named, indent=1), encoding="utf-8")
        facts = run.facts | named | {"manifest_sha256": file_digest(folder / MANIFEST)}
        entries.append(next_entry(warehouse.path, entries, PUBLISHED, named["month"], facts))
        entries[-1].write(entries[-1].folder)
    warehouse.refresh()
    return warehouse.path

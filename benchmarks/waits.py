"""Every command, the Python call and every page, among many runs against among few."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import pages, warehouses
from benchmarks.bench import Bench
from benchmarks.claim import write_statement
from benchmarks.measuring import Cost, Result, run_cuadre, run_python
from benchmarks.national.month import MONTH
from cuadre.core.resources import DATA_DIR
from cuadre.warehouse import Warehouse
from cuadre.workbench.compare import connect_comparison

FEW_RUNS, MANY_RUNS = 12, 1200

WITHOUT_WAREHOUSE = ("calendar {zips}", "init {out} --excel", "inspect {inputs}", "demo --warehouse {out}")
READING = (
    *("runs", "position", "sql {query}", "explain {line}", "diff {month}", "reconcile {month}"),
    *("reconcile {month} --plants", "compare {month}", "claim {month}", "report {month} --output {out}.html"),
    *(
        "report {month} --participant SYNP000 --output {out}.html",
        "export {month} --output {out}.csv",
    ),
)
# Each is taken once, in this order, because it changes the warehouse or takes long.
OTHERS = (
    "compare {month} --claim {out}.xlsx --include {cause}",
    *("claim {month} --sent", "settle {month} {inputs}", "verify {month}"),
    *("dbt {month} --scratch {out} -- parse", "remove {month} A2 --reason timed", "mend", "verify"),
)
_PYTHON_CALL = (
    "import cuadre, sys; cuadre.settle(sys.argv[1], sys.argv[2], warehouse=sys.argv[3], label='C3')"
)


def _run(bench: Bench, command: str, values: dict[str, object], warehouse: Path | None = None) -> Cost:
    filled = [word.format(**values, month=MONTH, out=bench.new_folder() / "out") for word in command.split()]
    where = ["--warehouse", warehouse] if warehouse else []
    # `compare` exits with 1 when it finds differences.
    return run_cuadre(filled[0], *where, *filled[1:], exit_code=int(filled[0] == "compare"))


def _name(command: str) -> str:
    """The command up to its first value, but for the month."""
    named = re.sub(r"( --(output|warehouse|scratch))? \{(?!month).*| --reason.*", "", command)
    return named.replace("{month}", "MONTH")


def waits(bench: Bench, unit_count: int) -> Iterator[Result]:
    inputs, source = warehouses.settled(bench, unit_count)
    many_runs = max(FEW_RUNS, round(MANY_RUNS * bench.scale))
    both = [warehouses.with_runs(bench, source, count) for count in (many_runs, FEW_RUNS)]
    run = Warehouse(source).find_run(MONTH)
    with connect_comparison(run) as connection:
        [(cause,)] = connection.sql("select arg_max(cause, stake_eur) from causes").fetchall()
    with run.connect(["ledger"]) as connection:
        [(line,)] = connection.sql("select max(line_id) from ledger where component = 'imbalance'").fetchall()
    query = f"select unit, sum(amount_eur) from ledger where month = '{MONTH}' group by unit"
    values = {"inputs": inputs, "line": line, "cause": cause, "query": query, "zips": DATA_DIR / "demo_party"}

    def result(name: str, many: float, few: float, limit: float | None = None) -> Result:
        return Result(
            f"{name}, {unit_count} units, {many_runs:,} runs", many, f"among {FEW_RUNS}", few, limit
        )

    for command in WITHOUT_WAREHOUSE:
        yield Result(f"{_name(command)}, {unit_count} units", _run(bench, command, values).seconds)
    for command in READING:
        many, few = bench.in_turns(*(partial(_run, bench, command, values, warehouse) for warehouse in both))
        yield result(_name(command), many, few, 2)
    links = pages.crawl(both[1], line)
    visits = [[pages.first_visits(warehouse, links) for warehouse in both] for _ in range(bench.turns)]
    for name in visits[0][0]:
        many, few = (median(turn[side][name] for turn in visits) for side in range(2))
        yield result(name, many, few, 2)
    many, few = (_ui_seconds(warehouse) for warehouse in both)
    yield result("ui", many, few, 2)
    write_statement(source, inputs / "statement.csv", 1)  # so that `settle` has a new run to make
    for command in OTHERS:
        many, few = (_run(bench, command, values, warehouse).seconds for warehouse in both)
        yield result(_name(command), many, few)
    (inputs / "statement.csv").unlink()
    many, few = (run_python("-c", _PYTHON_CALL, MONTH, inputs, warehouse).seconds for warehouse in both)
    yield result("cuadre.settle() in Python", many, few)


def _ui_seconds(warehouse: Path) -> float:
    with pages.serving("ui", warehouse) as (_, seconds):
        return seconds

"""A large claim, against the workbook library writing the same cells."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from benchmarks.bench import PORTFOLIOS, Bench
from benchmarks.measuring import BenchmarkError, Cost, Result, run_cuadre
from benchmarks.national.month import MONTH
from cuadre.warehouse import Warehouse
from cuadre.workbench.compare import connect_comparison

CLAIMED_DIFFERENCES = 50_000
# The ledger, with a euro too little in some of its items, redispatches first.
_STATEMENT = """
select component, unit, delivery_date as date, period, minutes,
    sum(amount_eur) - (row_number() over first_redispatches <= $1)::integer as amount_eur
from ledger group by component, unit, delivery_date, period, minutes, start_utc
window first_redispatches as (order by component != 'redispatch', hash(unit, start_utc))
"""


def write_statement(warehouse: Path, path: Path, difference_count: int) -> Path:
    with Warehouse(warehouse).find_run(MONTH).connect() as connection:
        connection.sql(_STATEMENT, params=[difference_count]).write_csv(str(path))
    return path


def measure(bench: Bench) -> Iterator[Result]:
    """What --claim adds to `compare`, in the language in which a claim is sent."""
    warehouse, out = bench.new_folder(), bench.new_folder()
    bench.settle(bench.inputs(PORTFOLIOS[400]), into=warehouse)
    count = round(CLAIMED_DIFFERENCES * bench.scale)
    statement = write_statement(warehouse, out / "statement.csv", count)
    # An amount alone leaves its cause open. Once included, it is claimed with all its working and evidence.
    with connect_comparison(Warehouse(warehouse).find_run(MONTH), [statement]) as connection:
        included = [f"--include={name}" for (name,) in connection.sql("select cause from causes").fetchall()]
    options = ("--warehouse", warehouse, "--lang", "es", *included)
    compare = partial(run_cuadre, "compare", MONTH, statement, *options, exit_code=1)
    with_claim, without, library = bench.in_turns(
        partial(compare, "--claim", out / "claim.xlsx", "--overwrite"), compare, partial(_rewrite, out, count)
    )
    yield Result(
        f"writing a claim of {count:,} differences", with_claim - without, "XlsxWriter", library, 1.5
    )


def _rewrite(folder: Path, difference_count: int) -> Cost:
    """The cells of the claim and its working paper, with no formats and no search for links or formulas."""
    claim = CalamineWorkbook.from_path(folder / "claim.xlsx")
    if claim.get_sheet_by_name("Diferencias", load_merged_cells=False).height != 1 + difference_count:
        raise BenchmarkError("the claim does not hold the differences that were planted")
    books = [CalamineWorkbook.from_path(path) for path in folder.glob("claim*.xlsx")]
    sheets = [
        book.get_sheet_by_name(name, load_merged_cells=False).to_python()
        for book in books
        for name in book.sheet_names
    ]
    options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    started = time.perf_counter()
    with xlsxwriter.Workbook(folder / "plain.xlsx", options) as workbook:
        for rows in sheets:
            sheet = workbook.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return Cost(time.perf_counter() - started, 0, "")

"""One line in every run of its month."""

import duckdb

from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.reading import Record, has_whole_ledger, records

_COLUMNS = ("quantity", "price", "amount_eur", "rule_id")


def line_history(connection: duckdb.DuckDBPyConnection, runs: list[Run], line_id: str) -> list[Record]:
    """A row for each run. Its `state` is `priced`, `gap`, `absent` or, if it cannot be read, `damaged`."""
    history, place = [], "true"
    for run in reversed(runs):
        row: Record = {"run": run, "state": "damaged"} | dict.fromkeys(_COLUMNS)
        if has_whole_ledger(run):
            ledger = read_parquet([run.result_path("ledger")])
            query = f"""
                select {", ".join(_COLUMNS)}, if(amount_eur is null, 'gap', 'priced') as state,
                    unit, start_utc
                from {ledger} where line_id = {literal(line_id)} and {place}
            """
            row |= next(iter(records(connection, query)), {"state": "absent"})
        if "unit" in row:
            # An id is made from these two. Knowing them, the other runs need not be read through.
            unit, start_utc = row.pop("unit"), row.pop("start_utc")
            place = f"unit = {literal(unit)} and start_utc = {literal(start_utc)}"
        history.append(row)
    return history[::-1]

"""One line in every run of its month."""

import duckdb

from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.reading import Record, has_whole_ledger, records

_COLUMNS = ("quantity", "price", "amount_eur", "rule_id")


def line_history(connection: duckdb.DuckDBPyConnection, runs: list[Run], line_id: str) -> list[Record]:
    """A row for each run. Its `state` is `priced`, `gap`, `absent` or, if it cannot be read, `damaged`."""
    history = []
    for run in runs:
        row: Record = {"run": run, "state": "damaged"} | dict.fromkeys(_COLUMNS)
        if has_whole_ledger(run):
            ledger = read_parquet([run.result_path("ledger")])
            query = f"""
                select {", ".join(_COLUMNS)}, if(amount_eur is null, 'gap', 'priced') as state
                from {ledger} where line_id = {literal(line_id)}
            """
            row |= next(iter(records(connection, query)), {"state": "absent"})
        history.append(row)
    return history

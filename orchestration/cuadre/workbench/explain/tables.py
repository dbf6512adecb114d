"""What `explain` shows of one line, as tables of a whole run: each line's values and its input rows."""

from math import ceil

import duckdb

from cuadre.core.periods import TIME_ZONE, Month
from cuadre.core.sqltext import identifier, literal
from cuadre.warehouse import Run
from cuadre.warehouse.view_files import SqlFile
from cuadre.workbench.explain.selectors import cited_rows

_BATCH_LINES = 100_000
_OWN_COLUMNS = ("source_file", "source_row", "start_utc")

LINE_VALUES = SqlFile(
    "line_values",
    "One row per ledger line and name in its rule's formulas, with the value that the run used.",
    {
        "name": "The name in `quantity_formula` or `formula` of the line's rule.",
        "value": "The value, exactly as it was used.",
        "number": "The same as a number with up to 10 decimals. Null if the value is not a number.",
        "description": "What the name means.",
    },
    """
    create view line_values as
    select line_id, name, value, try_cast(value as decimal(28, 10)) as number, terms.description
    from (select line_id, unnest(terms, recursive := true) from stored.ledger)
    left join stored.terms using (name)
    where value is not null
    """,
)

# It stands in for the published view, which repeats the whole system's rows under every line.
LINE_INPUTS = SqlFile(
    "line_inputs",
    "One row per ledger line and input row behind it. Of the candidates for a marginal price it has only the "
    "best, and the rows behind the whole system's balance and costs are only under their own lines.",
    {
        "role": "What the row is to the line, such as its measure or its offer.",
        "input_table": "The table into which the row was read.",
        "row_values": "The row's values, each written as name=value. Times are in Europe/Madrid.",
    },
    """
    drop view line_inputs;
    create table line_inputs (
        line_id varchar, role varchar, input_table varchar, source_file varchar, source_row bigint,
        start_local timestamp, row_values varchar
    )
    """,
)

WORKING_TABLES = {table.name: table for table in (LINE_VALUES, LINE_INPUTS)}


def create_working_table(connection: duckdb.DuckDBPyConnection, run: Run, name: str) -> None:
    """On a connection from `run.connect()`."""
    connection.execute(WORKING_TABLES[name].sql)
    if name != LINE_INPUTS.name:
        return
    # Some days at a time, so that a national month fits in memory.
    days = Month.parse(run.month).days
    step = ceil(len(days) / max(1, ceil(run.manifest["tables"]["results/ledger"]["rows"] / _BATCH_LINES)))
    for first in range(1, len(days) + 1, step):
        lines = f"(from stored.ledger where day(delivery_date) between {first} and {first + step - 1})"
        for table, query in cited_rows(connection, run, lines, whole=False):
            columns = run.manifest["tables"][f"inputs/{table}"]["columns"]
            pairs = [_pair(name, kind) for name, kind in columns.items() if name not in _OWN_COLUMNS]
            start_local = _in_madrid("stored.start_utc") if "start_utc" in columns else "null"
            connection.execute(f"""
                insert into line_inputs
                select line_id, role, {literal(table)}, stored.source_file, stored.source_row, {start_local},
                    concat_ws('; ', {", ".join(pairs)})
                from ({query})
            """)


def _in_madrid(instant_utc: str) -> str:
    return f"timezone({literal(TIME_ZONE)}, timezone('UTC', {instant_utc}))"


def _pair(column: str, column_type: str) -> str:
    value = f"stored.{identifier(column)}"
    return f"{literal(f'{column}=')} || {_in_madrid(value) if column_type == 'TIMESTAMP' else value}"

"""A row of an input file as the run stored it, among its neighbours."""

import duckdb

from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.reading import Record, records

NEIGHBOURS = 5
# Samples are kept only as their quarter-hours, and a metering point's readings beside their sums.
STORED_AS = {"telemetry": ("telemetry_quarters",), "meters": ("meters", "meter_readings")}


def tables_by_file(connection: duckdb.DuckDBPyConnection, run: Run) -> dict[str, list[str]]:
    """The stored tables that each file was read into."""
    tables_of = {}
    for name, tables in connection.execute("select source_file, tables from sources").fetchall():
        given = (tables or "").replace(",", " ").split()
        stored = [table for one in given for table in STORED_AS.get(one, (one,))]
        tables_of[name] = [table for table in stored if f"inputs/{table}" in run.manifest["tables"]]
    return tables_of


def rows_around(
    connection: duckdb.DuckDBPyConnection, run: Run, table: str, source_file: str, source_row: int
) -> list[Record]:
    """A row of a file with a column for each period is stored as several rows."""
    columns = run.manifest["tables"][f"inputs/{table}"]["columns"]
    last_row = "last_source_row" if "last_source_row" in columns else "source_row"
    order = "source_row, start_utc" if "start_utc" in columns else "source_row"
    query = f"""
        select *, {source_row} between source_row and {last_row} as is_asked
        from {read_parquet(run.input_paths(table))}
        where source_file = {literal(source_file)}
            and source_row <= {source_row + NEIGHBOURS} and {last_row} >= {source_row - NEIGHBOURS}
        order by {order}
    """
    return records(connection, query)

"""Reads a ledger whose lines are packed, as those of format 3 may be, like any other."""

from collections.abc import Iterable
from pathlib import Path

import duckdb

from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import identifier, read_parquet

_LISTS = {
    "terms": "unpacked_terms(term_names, term_values)",
    "evidence": "unpacked_evidence(evidence_outline, own_evidence, unit, start_utc, minutes)",
    "readings": "unpacked_readings(reading_ids)",
}
# Each packed column, with the list that it holds part of.
_PACKED = {
    "term_names": "terms",
    "term_values": "terms",
    "evidence_outline": "evidence",
    "own_evidence": "evidence",
    "reading_ids": "readings",
}


def create_unpacking_functions(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute((SQL_DIR / "unpacking.sql").read_text(encoding="utf-8"))


def unpacked_columns(stored: Iterable[str]) -> dict[str, str]:
    """The columns that queries see of a stored table, each with its entry in a select list."""
    columns = {}
    for name in stored:
        if whole := _PACKED.get(name):
            columns[whole] = f"{_LISTS[whole]} as {whole}"
        else:
            columns[name] = identifier(name)
    return columns


def read_unpacked(connection: duckdb.DuckDBPyConnection, path: Path) -> str:
    """SQL for the rows of one result, which holds on this connection."""
    create_unpacking_functions(connection)
    rows = read_parquet([path])
    columns = unpacked_columns(connection.sql(f"from {rows}").columns)
    return f"(select {', '.join(columns.values())} from {rows})"

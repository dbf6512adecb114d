"""One page of a long, ordered query."""

from dataclasses import dataclass

import duckdb

from cuadre.workbench.reading import Record, records


@dataclass(frozen=True)
class Listing:
    """`skipped` rows come before `rows`, and the whole query has `out_of`."""

    rows: list[Record]
    out_of: int
    skipped: int = 0

    @property
    def is_cut(self) -> bool:
        return len(self.rows) < self.out_of


def listing(connection: duckdb.DuckDBPyConnection, query: str, size: int, page: int = 1) -> Listing:
    skipped = (page - 1) * size
    rows = records(connection, f"{query} limit {size} offset {skipped}")
    if len(rows) < size and not skipped:
        return Listing(rows, len(rows))
    return Listing(rows, connection.execute(f"select count(*) from ({query})").fetchall()[0][0], skipped)

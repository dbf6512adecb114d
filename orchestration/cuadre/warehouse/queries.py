"""Runs a user's SQL, if all it does is read."""

import re

import duckdb

from cuadre.errors import UsageError
from cuadre.messages import Message

_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)


def run_read_only(connection: duckdb.DuckDBPyConnection, sql: str) -> duckdb.DuckDBPyConnection:
    """A read-only connection is not enough: it would still let COPY write over a run's files."""
    statements = connection.extract_statements(_EXPLAIN.sub("", sql, 1) if _EXPLAIN.match(sql) else sql)
    if not statements:
        raise UsageError(Message("the query is empty"))
    if any(statement.type.name not in ("SELECT", "MULTI") for statement in statements):
        raise UsageError(
            Message("cuadre sql only runs queries. To write rows to a file, add: --format csv > FILE")
        )
    if len(statements) > 1:
        raise UsageError(Message("give one query at a time"))
    if statements[0].type.name == "MULTI":
        # A pivot is several statements. So is a COPY of one, which cannot stand inside a select.
        sql = f"from ({statements[0].query.strip().removesuffix(';')}\n)"
    return connection.execute(sql)

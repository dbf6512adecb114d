"""Runs a user's SQL, if all it does is read, and says which months it reads."""

import re

import duckdb

from cuadre.errors import UsageError
from cuadre.messages import Message
from cuadre.warehouse.view_files import published_views

_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)
# In these views, which read the largest files, a month's rows rest on its own runs alone.
_OF_SOME_MONTHS = re.compile(
    r"""\bfrom \s+ (?:participant_)?ledger(?:_history|_totals)? \s+ where \s+ month \s*
    (= \s* '[0-9-]+' | in \s* \( [\s0-9',-]+ \)) \s* (?:;?\s*\Z | (?:and|group|order|limit)\b)""",
    re.VERBOSE,
)


def months_read(sql: str) -> set[str] | None:
    """Those that a plain `from ledger where month = ...` names. None if the query might read any other."""
    text = sql.lower()
    words = re.findall(r"\w+|--|/\*", text)
    sources = [word for word in words if word in ("from", "stored", "latest") or word in published_views()]
    if len(sources) == 2 and not {"or", "--", "/*"} & {*words} and (match := _OF_SOME_MONTHS.search(text)):
        return set(re.findall("'([0-9-]+)'", match[1]))
    return None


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

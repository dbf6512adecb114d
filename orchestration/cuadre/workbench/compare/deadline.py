"""By when a claim must reach Red Eléctrica (P.O. 14.1 §4.2, §4.3 and §6.1.a)."""

from collections.abc import Iterator

import duckdb

from cuadre.workbench.compare.wording import ENGLISH, Wording

_FINAL_RUN = 5


def settlement_run(connection: duckdb.DuckDBPyConnection) -> str | None:
    """Red Eléctrica's name for the statement, such as C2. Of several, the latest."""
    query = "select arg_max(settlement_run, reverse(settlement_run)) from statement"
    name: str | None = connection.execute(query).fetchall()[0][0]
    return name


def deadlines(connection: duckdb.DuckDBPyConnection, words: Wording = ENGLISH) -> Iterator[str]:
    """Nothing where the inputs hold no calendar of the month."""
    dates = dict(
        connection.execute(
            "select run_number, min(claims_date) from settlement_calendar "
            "where settled_month = settled_month() and claims_date is not null group by all"
        ).fetchall()
    )
    name = settlement_run(connection) or ""
    number = int(name[-1]) if name[-1:].isdigit() else _FINAL_RUN
    if number in dates and number < _FINAL_RUN:
        yield words.say("deadline.this_run", name=name, day=dates[number])
    if number + 1 in dates and number + 1 < _FINAL_RUN:
        yield words.say("deadline.next_run", name=f"C{number + 1}", day=dates[number + 1])
    if _FINAL_RUN in dates:
        yield words.say("deadline.final", day=dates[_FINAL_RUN])

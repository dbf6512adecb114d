"""By when a claim must reach Red Eléctrica (P.O. 14.1 §4.2, §4.3 and §6.1.a)."""

from collections.abc import Iterator
from datetime import date, datetime

import duckdb

from cuadre.core.periods import MADRID
from cuadre.workbench.compare.wording import ENGLISH, Wording

_FINAL_RUN = 5
_CLOSING_DAYS = """
select run_number, min(claims_date) from settlement_calendar semi join options on settled_month = month
where claims_date is not null group by all
"""


def today() -> date:
    return datetime.now(MADRID).date()


def settlement_run(connection: duckdb.DuckDBPyConnection) -> str | None:
    """Red Eléctrica's name for the statement, such as C2. Of several, the latest."""
    query = "select arg_max(stated_run, reverse(stated_run)) from stated_runs"
    name: str | None = connection.execute(query).fetchall()[0][0]
    return name


def deadlines(connection: duckdb.DuckDBPyConnection, words: Wording = ENGLISH) -> Iterator[str]:
    """Those of this statement, of the next run still open and of the last, if a calendar gives them."""
    days = dict(connection.execute(_CLOSING_DAYS).fetchall())
    name = settlement_run(connection) or ""
    number = int(name[-1]) if name[-1:].isdigit() else _FINAL_RUN

    def tense(run_number: int) -> str:
        return "_passed" if days[run_number] < today() else ""

    if number in days and number < _FINAL_RUN:
        yield words.say(f"deadline.this_run{tense(number)}", name=name, day=days[number])
    if later := [other for other in sorted(days) if number < other < _FINAL_RUN and not tense(other)]:
        yield words.say("deadline.next_run", name=f"C{later[0]}", day=days[later[0]])
    if _FINAL_RUN in days:
        yield words.say(f"deadline.final{tense(_FINAL_RUN)}", day=days[_FINAL_RUN])
    if any(day >= today() for day in days.values()):
        yield words.say("deadline.receipt")

"""By when a claim must reach Red Eléctrica (P.O. 14.1 §4.2, §4.3 and §6.1.a)."""

from collections.abc import Iterator
from datetime import date, datetime

import duckdb

from cuadre.core.periods import MADRID
from cuadre.messages import _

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


def deadlines(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    """Those of this statement, of the next run still open and of the last, if a calendar gives them."""
    days = dict(connection.execute(_CLOSING_DAYS).fetchall())
    name = settlement_run(connection) or ""
    number = int(name[-1]) if name[-1:].isdigit() else _FINAL_RUN
    still_open = [other for other in sorted(days) if days[other] >= today()]
    if number in days and number < _FINAL_RUN:
        if number in still_open:
            yield _(
                "Red Eléctrica's calendar takes claims on statement {name} until {day}.",
                name=name,
                day=days[number],
            )
        else:
            yield _(
                "The deadline for claims on statement {name} has passed: it was {day}.",
                name=name,
                day=days[number],
            )
    if later := [other for other in still_open if number < other < _FINAL_RUN]:
        next_name = f"C{later[0]}"
        yield _(
            "A later claim counts towards settlement {name}, whose claims close on {day}.",
            name=next_name,
            day=days[later[0]],
        )
    if _FINAL_RUN in still_open:
        yield _(
            "The month can be claimed until {day}, when claims on its final settlement close "
            "(P.O. 14.1 §6.1.a).",
            day=days[_FINAL_RUN],
        )
    elif _FINAL_RUN in days:
        yield _(
            "The last deadline for this month has passed: claims on its final settlement closed on {day} "
            "(P.O. 14.1 §6.1.a).",
            day=days[_FINAL_RUN],
        )
    if still_open:
        yield _("A claim received from 15:00 on counts as received on the next working day (P.O. 14.1 §4.2).")

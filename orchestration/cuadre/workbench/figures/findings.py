"""Findings by euros at stake, each with its clock time and its lines; and what a run could not check."""

from datetime import date

import duckdb

from cuadre.stored_texts import check_title, gap_text, stored_message
from cuadre.warehouse import Run
from cuadre.workbench.explain.words import citation
from cuadre.workbench.figures.finding_lines import add_lines
from cuadre.workbench.figures.finding_texts import stored_text
from cuadre.workbench.figures.finding_times import add_clock_times, one_of
from cuadre.workbench.figures.selection import matching
from cuadre.workbench.reading import Record, records

# A gap has no figure, and leaves every total incomplete.
_GAPS_FIRST = "check_id = 'gap' desc"
_SEVERITY_ORDER = "list_position(['error', 'warning', 'info'], severity)"
_KEY = (
    "left(md5(concat_ws('|', check_id, unit, delivery_date, period, source_file, source_row, message)), 12)"
)
_COLUMNS = f"""
    severity, check_id, unit, delivery_date, period, message, amount_eur, quantity, reference, source_file,
    source_row, message_parts, {_KEY} as finding
"""

_COVERAGE = """
select service, item, checked, unchecked, note from coverage
where unchecked > 0 or item like '%checks' order by unchecked = 0, service, item
"""

PASSED_OVER = """
select service, direction, unit, delivery_date, start_utc, minutes, offer_id, offer_price, price, replayed,
    quantity_unit, amount_eur
from replay_differences where difference = 'passed_over'
order by abs(amount_eur) desc nulls last, start_utc, unit, offer_id
"""


def findings_query(
    check: str | None = None, unit: str | None = None, day: date | None = None, of_a_kind: int | None = None
) -> str:
    """`of_a_kind` keeps one kind from filling a short list. `finding` names a row within its run."""
    order = (
        f"{_GAPS_FIRST}, amount_eur desc nulls last, {_SEVERITY_ORDER}, delivery_date, period, unit, message"
    )
    cut = f"qualify row_number() over (partition by check_id order by {order}) <= {of_a_kind}"
    return f"""
        select {_COLUMNS} from findings where {matching(check_id=check, unit=unit, delivery_date=day)}
        {cut if of_a_kind else ""} order by {order}, finding
    """


def finding_named(connection: duckdb.DuckDBPyConnection, key: str) -> list[Record]:
    """The finding with that `finding`, or none."""
    return records(connection, f"select {_COLUMNS} from findings where {_KEY} = ? limit 1", [key])


def finding_kinds(
    connection: duckdb.DuckDBPyConnection, unit: str | None = None, day: date | None = None
) -> list[Record]:
    """`unvalued` counts the findings that have no figure, and which `at_stake_eur` leaves out."""
    query = f"""
        select arg_min(severity, {_SEVERITY_ORDER}) as severity, check_id, count(*) as findings,
            sum(amount_eur) as at_stake_eur, count(*) - count(amount_eur) as unvalued
        from findings where {matching(unit=unit, delivery_date=day)} group by check_id
        order by {_GAPS_FIRST}, at_stake_eur desc nulls last, min({_SEVERITY_ORDER}), findings desc, check_id
    """
    return [row | {"title": check_title(row["check_id"])} for row in records(connection, query)]


def locate(connection: duckdb.DuckDBPyConnection, run: Run, findings: list[Record]) -> None:
    """Gives each finding its `title`, `citation`, clock time and lines, and makes its `message` a Message."""
    for finding in findings:
        finding["title"] = check_title(finding["check_id"])
        finding["citation"] = finding["reference"] and citation(finding["reference"])
        finding["message"] = stored_message(finding["message"], finding.pop("message_parts"))
    add_clock_times(connection, run, findings)
    add_lines(connection, run, findings)


def translate_gaps(connection: duckdb.DuckDBPyConnection, lines: list[Record]) -> None:
    """Makes the `gap` of each line translatable. Only the stored ledger has its Spanish."""
    if with_gaps := [line for line in lines if line["gap"]]:
        query = f"select distinct gap, gap_es from stored.ledger where {one_of('gap', with_gaps)}"
        spanish = dict(connection.execute(query).fetchall())
        for line in with_gaps:
            line["gap"] = gap_text(line["gap"], spanish.get(line["gap"]))


def coverage(connection: duckdb.DuckDBPyConnection) -> list[Record]:
    """The checks, and any other work that was not all done."""
    return [
        row | {"item": stored_text(row["item"]), "note": row["note"] and stored_text(row["note"])}
        for row in records(connection, _COVERAGE)
    ]


def not_made(
    connection: duckdb.DuckDBPyConnection, unit: str | None = None, day: date | None = None
) -> list[Record]:
    """The checks not made, by component and missing input."""
    rows = records(connection, _not_made_query(unit, day))
    return [row | {"missing": stored_text(row["missing"])} for row in rows]


def unchecked_query(component: str | None, missing: str, unit: str | None, day: date | None) -> str:
    """The checks that one row of `not_made` counts."""
    return f"""
        select unit, delivery_date, start_utc, minutes, reference, at_stake_eur from checks_not_made
        where {matching(component=component, missing=missing, unit=unit, delivery_date=day)}
        order by at_stake_eur desc nulls last, start_utc, unit, reference
    """


def _not_made_query(unit: str | None = None, day: date | None = None) -> str:
    """`unvalued` counts the checks whose stake cannot be told, and which `at_stake_eur` leaves out."""
    return f"""
        select component, missing, count(*) as checks, count(distinct unit) as unit_count,
            min(unit) as first_unit,
            sum(at_stake_eur) as at_stake_eur, count(*) - count(at_stake_eur) as unvalued
        from checks_not_made where {matching(unit=unit, delivery_date=day)}
        group by component, missing order by at_stake_eur desc nulls last, component, missing
    """

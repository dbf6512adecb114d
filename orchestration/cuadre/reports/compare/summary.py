"""The outcome of a comparison, in words and short tables."""

from collections.abc import Iterator

import click
import duckdb

from cuadre.cli.output import printable
from cuadre.errors import SCREENFUL
from cuadre.explain.evidence import records
from cuadre.reports.compare.differences import BY_CLASS
from cuadre.reports.compare.statement import reading_notes
from cuadre.reports.reading import counted, euros, run_name
from cuadre.reports.terminal import print_top
from cuadre.warehouse import Run

_TOTALS = """
select
    count(*) as items,
    count(distinct unit) as units,
    count(class) as differences,
    count(*) filter (where class = 'gap') as gaps,
    sum(difference_eur) filter (where class is not null) as net_eur,
    count(*) filter (where class is null and difference_eur != 0) as tolerated,
    sum(difference_eur) filter (where class is null) as tolerated_eur,
    count(*) filter (where class = 'missing' and delivery_date not in (select date from statement))
        as on_absent_days,
    count(*) filter (where class = 'missing' and component not in (select component from statement))
        as of_absent_components,
    count(*) filter (where class = 'extra' and component not in (select component from ledger))
        as of_unsettled_components
from compared
"""

_OMITTED_UNITS = """
select participant, count(distinct unit) as units, min(unit) as first_unit, count(*) as lines
from ledger
where is_selected and not is_covered and participant in (select participant from ledger where is_covered)
group by participant order by participant
"""

_LARGEST = """
select class, component, unit, delivery_date as date, period, minutes, ledger_eur, statement_eur,
    difference_eur, regexp_replace(line_ids, ' .*', ' ...') as line_id
from differences order by rank
"""


def count_differences(connection: duckdb.DuckDBPyConnection) -> int:
    count: int = connection.execute("select count(*) from differences").fetchall()[0][0]
    return count


def verdict(connection: duckdb.DuckDBPyConnection) -> str:
    [totals] = records(connection, _TOTALS)
    compared = f"{counted(totals['items'], 'item')} of {counted(totals['units'], 'unit')} compared"
    if not totals["differences"]:
        return f"{compared}: no differences."
    gaps = f", leaving out {counted(totals['gaps'], 'gap')}" if totals["gaps"] else ""
    return (
        f"{compared}: {counted(totals['differences'], 'difference')}. "
        f"Ledger less statement: {euros(totals['net_eur'])}{gaps}."
    )


def caveats(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    """What the list of differences leaves out, or may overstate."""
    [totals] = records(connection, _TOTALS)
    if totals["tolerated"]:
        tolerated = counted(totals["tolerated"], "difference")
        yield f"Within the tolerance and not listed: {tolerated}, net {euros(totals['tolerated_eur'])}."
    if count := totals["on_absent_days"]:
        yield f"Missing on days that the statement lacks altogether: {count:,}. See --from and --to."
    if count := totals["of_absent_components"]:
        yield f"Missing in components that the statement lacks altogether: {count:,}. See --component."
    if count := totals["of_unsettled_components"]:
        yield (
            f"Extra in components that the run lacks altogether: {count:,}. Before claiming them, check that "
            "it had their inputs; only a run in system scope shares out costs."
        )
    for omitted in records(connection, _OMITTED_UNITS):
        others = f" and {counted(omitted['units'] - 1, 'other unit')}" if omitted["units"] > 1 else ""
        yield (
            f"Not compared, for having no row in the statement: {omitted['first_unit']}{others} of "
            f"{omitted['participant']}, with {counted(omitted['lines'], 'line')}. --participant adds them."
        )
    notes = reading_notes(connection)
    yield from notes[:SCREENFUL]
    if hidden := notes[SCREENFUL:]:
        yield f"... and {counted(len(hidden), 'more note')} on the statement's files."


def print_summary(connection: duckdb.DuckDBPyConnection, run: Run) -> None:
    click.echo(printable(f"{run.month}: run {run_name(run)} against the statement"))
    print_top(connection, "By class (underpaid is owed to the unit)", BY_CLASS, "--format csv")
    print_top(connection, "Differences, largest first", _LARGEST, "--format csv")
    click.echo(f"\n{verdict(connection)}")

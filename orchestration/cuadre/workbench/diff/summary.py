"""The difference between two runs, in words and short tables."""

from collections.abc import Iterator
from decimal import Decimal

import click
import duckdb

from cuadre.core.output import print_table, printable
from cuadre.errors import SCREENFUL
from cuadre.warehouse import Run
from cuadre.workbench.diff.runs import TABLES, setting_changes
from cuadre.workbench.reading import Record, counted, euros, records, run_name

_TOTALS = """
select
    count(*) filter (where change != 'unpriced') as lines,
    count(*) filter (where change = 'added') as added,
    count(*) filter (where change = 'removed') as removed,
    count(*) filter (where change_eur is null) as gaps,
    count(new_eur) filter (where change_eur is null and old_eur is null) as filled,
    sum(new_eur) filter (where change_eur is null and old_eur is null) as filled_eur,
    count(old_eur) filter (where change_eur is null) as emptied,
    sum(old_eur) filter (where change_eur is null) as emptied_eur,
    count(*) filter (where cause is null and change_eur is not null) as untraced,
    count(*) filter (where cause is not null and input_rows = 0) as knock_on,
    sum(change_eur) as net_eur
from line_changes
"""

UNKNOWN = """
select unknown_because, component, count(*) as lines, min(delivery_date) as first_day,
    max(delivery_date) as last_day, sum(old_eur) as old_eur, sum(new_eur) as new_eur
from changed_lines where change_eur is null group by all order by lines desc, unknown_because, component
"""

_BOTH_WAYS = f"""
select
    sum(to_invoice_eur) filter (where to_invoice_eur > 0),
    -sum(to_invoice_eur) filter (where to_invoice_eur < 0)
from ({TABLES["participants"]})
"""

_FILES = """
select input_table, coalesce(new_file, old_file) as file, change, count(*) as rows,
    count(*) filter (where lines > 0) as cited_by_changed_lines
from input_changes group by all order by cited_by_changed_lines desc, input_table, file, change
"""

_CITED_ROWS = f"""
select coalesce(new_file, old_file) as file, coalesce(new_row, old_row) as file_row, unit, delivery_date,
    period, item, if(change = 'changed', difference, concat_ws(': ', change, difference)) as difference,
    lines, lines_change_eur
from ({TABLES["inputs"]}) where lines > 0
"""


def print_summary(connection: duckdb.DuckDBPyConnection, old: Run, new: Run) -> None:
    [totals] = records(connection, _TOTALS)
    click.echo(printable(f"{new.month}: from run {run_name(old)} to run {run_name(new)}"))
    if totals["lines"]:
        click.echo(
            f"Lines that differ: {totals['lines']:,} ({totals['added']:,} added, "
            f"{totals['removed']:,} removed). A positive amount is paid to the unit."
        )
    else:
        click.echo("No line changed.")
    _print_top(connection, "By unit and component", TABLES["units"], "--show units")
    _print_top(connection, "By participant", TABLES["participants"], "--show participants")

    click.echo("\n" + "\n  ".join(amount_sentences(connection, old, new)))
    _print_top(connection, "Lines whose change is unknown", UNKNOWN, "--show lines")
    _print_causes(connection, totals, old, new)


def amount_sentences(connection: duckdb.DuckDBPyConnection, old: Run, new: Run) -> Iterator[str]:
    """The amount to invoice, and then what it leaves out."""
    [totals] = records(connection, _TOTALS)
    net_eur = totals["net_eur"] if totals["lines"] or totals["gaps"] else Decimal(0)
    what = "What-if difference, not to be invoiced" if old.what_if or new.what_if else "Amount to invoice"
    [(paid_eur, charged_eur)] = connection.execute(_BOTH_WAYS).fetchall()
    if paid_eur and charged_eur:
        both_ways = f"{euros(paid_eur)} to participants and {euros(charged_eur)} from participants"
        yield f"{what}: {both_ways}, net {euros(net_eur)}"
    else:
        yield f"{what}: {euros(net_eur)}"
    unknown = counted(totals["gaps"], "line")
    if net_eur is None:
        yield f"There is nothing to invoice yet: the change of {unknown} is unknown, and no other changed."
    elif totals["gaps"]:
        yield f"It leaves out {unknown} whose change is unknown."
    if totals["filled"]:
        yield f"Unknown before and priced now: {totals['filled']:,}, worth {euros(totals['filled_eur'])}."
    if totals["emptied"]:
        yield f"Priced before and unknown now: {totals['emptied']:,}, were {euros(totals['emptied_eur'])}."
    if new.provisional:
        yield "The new run is provisional, so the amount is not final."


def _print_causes(connection: duckdb.DuckDBPyConnection, totals: Record, old: Run, new: Run) -> None:
    if settings := setting_changes(connection, old, new):
        click.echo("\nChanged rules and settings")
        print_table(["what", "old", "new"], settings, indent="  ")
    _print_top(connection, "Changed inputs", _FILES, "--show inputs")
    title = "Changed rows that the changed lines cite (a line counts under each row that it cites)"
    _print_top(connection, title, _CITED_ROWS, "--show inputs")
    if totals["knock_on"]:
        click.echo(f"\n{counted(totals['knock_on'], 'line')} moved with other lines of the same hour.")
    if totals["untraced"]:
        click.echo(
            f"\nNo changed row is cited by {counted(totals['untraced'], 'changed line')}: see --show lines."
        )


def _print_top(connection: duckdb.DuckDBPyConnection, title: str, query: str, for_all: str) -> None:
    """A screenful of rows, without the columns that are empty in it. `for_all` is how to see the rest."""
    result = connection.execute(f"{query} limit {SCREENFUL + 1}")
    columns = [column[0] for column in result.description]
    rows = result.fetchall()
    if not rows:
        return
    shown = rows[:SCREENFUL]
    kept = [
        index
        for index, column in enumerate(columns)
        if column.endswith("_eur") or any(row[index] is not None for row in shown)
    ]
    click.echo(f"\n{title}")
    cells = [[_cell(columns[index], row[index]) for index in kept] for row in shown]
    print_table([columns[index] for index in kept], cells, indent="  ", thousands=True)
    if len(rows) > len(shown):
        click.echo(f"  ... the first {len(shown)}; {for_all} gives all")


def _cell(column: str, value: object) -> object:
    # A row number is typed into an editor, so it takes no thousands separator.
    return str(value) if column.endswith("_row") and value is not None else value

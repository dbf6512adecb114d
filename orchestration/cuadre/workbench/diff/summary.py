"""The difference between two runs, in words and short tables for a terminal."""

from collections.abc import Sequence

import click
import duckdb

from cuadre.core.output import columns_and_rows, print_table, printable
from cuadre.errors import SCREENFUL
from cuadre.messages import Message, _, ngettext
from cuadre.warehouse import Run
from cuadre.workbench.diff.runs import DETAILED, TABLES, setting_changes
from cuadre.workbench.diff.totals import UNKNOWN, amount_sentence, caveats, change_totals
from cuadre.workbench.diff.wording import in_words
from cuadre.workbench.reading import Record, records, run_name

_FILES = """
select input_table, coalesce(new_file, old_file) as file, change, count(*) as rows,
    count(*) filter (where lines > 0) as cited_by_changed_lines
from input_changes group by all order by cited_by_changed_lines desc, input_table, file, change
"""

_CITED_ROWS = f"""
select coalesce(new_file, old_file) as file, coalesce(new_row, old_row) as file_row, unit, delivery_date,
    period, item, change, difference, lines, lines_change_eur, keys, differences
from ({DETAILED["inputs"]}) where lines > 0
"""


def print_pair(old: Run, new: Run) -> None:
    names = {"month": new.month, "old": run_name(old), "new": run_name(new)}
    click.echo(printable(_("{month}: from the earlier run {old} to the later run {new}", **names)))


def print_whole(connection: duckdb.DuckDBPyConnection, table: str) -> None:
    columns = connection.sql(TABLES[table]).columns
    names, rows = columns_and_rows(connection.execute(DETAILED[table]))
    worded = (in_words(dict(zip(names, row, strict=True))) for row in rows)
    print_table(list(map(Message, columns)), ([row[column] for column in columns] for row in worded))


def print_summary(connection: duckdb.DuckDBPyConnection, old: Run, new: Run) -> None:
    totals = change_totals(connection)
    if totals["differing"]:
        click.echo(
            _(
                "Lines that differ: {differing:,} ({added:,} added, {removed:,} removed). "
                "A positive amount is paid to the unit.",
                **totals,
            )
        )
    else:
        click.echo(_("No line changed."))
    _print_top(connection, _("By unit and component"), TABLES["units"], "units")
    _print_top(connection, _("By participant"), TABLES["participants"], "participants")

    click.echo("\n" + "\n  ".join([amount_sentence(totals, old, new), *caveats(totals, new)]))
    _print_top(connection, _("Lines whose change is unknown"), UNKNOWN, "lines")
    _print_causes(connection, totals, old, new)


def _print_causes(connection: duckdb.DuckDBPyConnection, totals: Record, old: Run, new: Run) -> None:
    if settings := setting_changes(connection, old, new):
        click.echo("\n" + _("Changed rules and settings"))
        print_table([_("what"), _("before"), _("after")], settings, indent="  ")
    _print_top(connection, _("Changed inputs"), _FILES, "inputs")
    title = _("Changed rows that the changed lines cite (a line counts under each row that it cites)")
    _print_top(connection, title, _CITED_ROWS, "inputs")
    if totals["knock_on"]:
        moved = ngettext(
            "{count:,} line moved with other lines of the same hour.",
            "{count:,} lines moved with other lines of the same hour.",
            count=totals["knock_on"],
        )
        click.echo(f"\n{moved}")
    if totals["untraced"]:
        untraced = ngettext(
            "No changed row is cited by {count:,} changed line: see --show lines.",
            "No changed row is cited by {count:,} changed lines: see --show lines.",
            count=totals["untraced"],
        )
        click.echo(f"\n{untraced}")


def _print_top(connection: duckdb.DuckDBPyConnection, title: str, query: str, whole_table: str) -> None:
    """A screenful of rows, without the columns that are empty in it."""
    rows = records(connection, f"{query} limit {SCREENFUL + 1}")
    if not rows:
        return
    shown = list(map(in_words, rows[:SCREENFUL]))
    columns = [name for name in shown[0] if name.endswith("_eur") or _is_filled(shown, name)]
    click.echo(f"\n{title}")
    cells = [[row[column] for column in columns] for row in shown]
    print_table(list(map(Message, columns)), cells, indent="  ", thousands=True)
    if len(rows) > len(shown):
        click.echo(
            "  " + _("... the first {count}; --show {table} gives all", count=len(shown), table=whole_table)
        )


def _is_filled(rows: Sequence[Record], column: str) -> bool:
    return any(row[column] is not None for row in rows)

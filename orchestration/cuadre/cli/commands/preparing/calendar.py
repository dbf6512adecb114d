"""`cuadre calendar` lists the settlement runs and claim deadlines to come."""

import tempfile
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import click

from cuadre.cli.options import MONTH, format_option, warehouse_option
from cuadre.core.output import print_rows
from cuadre.core.periods import MADRID, Month
from cuadre.errors import UsageError
from cuadre.messages import Message, _

# The rows of each of the two tables, those issued earlier first.
Lists = dict[str, list[dict[str, Any]]]

_CALENDAR, _HOLIDAYS = "settlement_calendar", "non_working_days"
_FORMATS = ("REE caleliqui", "REE diasinha")
_EVENTS = {
    "advance_date": Message("advance published"),
    "claims_date": Message("last day for claims"),
    "closing_date": Message("run closes"),
    "invoice_date": Message("invoices issued"),
    "payment_date": Message("payments made"),
}
_COLUMNS = ("date", "month", "run", "event", "working_days_left")
_HEADERS = (
    Message("date"),
    Message("month"),
    Message("REE's run"),
    Message("event"),
    Message("working days left"),
)
_SATURDAY = 5


@click.command(short_help="List REE's runs and claim deadlines to come.")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(path_type=Path))
@click.option("--month", type=MONTH, help="Only the runs that settle this month.")
@click.option(
    "--from",
    "start",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="DAY",
    help="The first day to list, as YYYY-MM-DD. By default, today.",
)
@warehouse_option
@format_option
def command(
    paths: tuple[Path, ...], month: Month | None, start: datetime | None, warehouse: Path, output_format: str
) -> None:
    """List the dates of REE's runs, and the deadlines for claims on them, with the working days left.

    The calendar is the one in REE's liquicomun zip. It is read from PATH, or without a PATH from the
    inputs of the runs in the warehouse.
    """
    lists = _read(paths) if paths else _stored(warehouse)
    if not lists[_CALENDAR]:
        place = ", ".join(map(str, paths)) or Message("the warehouse {folder}", folder=warehouse)
        raise UsageError(
            Message(
                "There is no calendar in {place}. Name REE's liquicomun zip: cuadre calendar PATH",
                place=place,
            )
        )
    today = (start or datetime.now(MADRID)).date()
    events = sorted(event for event in _events(lists) if month is None or event[1] == str(month))
    holidays = {row["non_working_day"] for row in lists[_HOLIDAYS]}
    rows = [(*event, _working_days(today, event[0], holidays)) for event in events if event[0] >= today]
    if rows or output_format != "table":
        print_rows(_HEADERS if output_format == "table" else _COLUMNS, rows, output_format)
    if not rows:
        known = (
            _("Its last date is {day}", day=events[-1][0])
            if events
            else _("It has no run of {month}", month=month)
        )
        note = _(
            "The calendar has nothing from {day} on. {known}. A newer liquicomun has later dates.",
            day=today,
            known=known,
        )
        click.echo(note, err=True)
    elif not holidays:
        click.echo(
            _("The inputs list no holidays at all, so there may be fewer working days left."), err=True
        )
    elif (year := max(holidays).year) < rows[-1][0].year:
        note = _(
            "The inputs list no holidays after {year}, so there may be fewer working days left.", year=year
        )
        click.echo(note, err=True)


def _events(lists: Lists) -> Iterator[tuple[date, str, str, str]]:
    latest = {(row["settled_month"], row["run_number"]): row for row in lists[_CALENDAR]}
    for (month, number), row in latest.items():
        for column, event in _EVENTS.items():
            if row.get(column):
                yield row[column], month, f"{'A' if column == 'advance_date' else 'C'}{number}", event


def _working_days(today: date, last_day: date, holidays: set[date]) -> int:
    days = (today + timedelta(days=offset) for offset in range(1, (last_day - today).days + 1))
    return sum(day.weekday() < _SATURDAY and day not in holidays for day in days)


def _read(paths: Sequence[Path]) -> Lists:
    """Files of any other kind are not read, so their faults do not hide the calendar."""
    from cuadre.reading.contents import ContentFinder
    from cuadre.reading.files.report import Report
    from cuadre.reading.files.settings_file import load_settings
    from cuadre.reading.files.sources import find_sources

    settings, report, pieces = load_settings(paths), Report(), []
    with tempfile.TemporaryDirectory(prefix="cuadre-", ignore_cleanup_errors=True) as scratch:
        finder = ContentFinder(settings, Path(scratch), report)
        for source in find_sources(paths, settings):
            for content in finder.contents(source):
                if content.format in _FORMATS or (
                    content.reader and content.reader.table.name in (_CALENDAR, _HOLIDAYS)
                ):
                    pieces += list(content.pieces())
    pieces.sort(key=lambda piece: piece.version)
    lists = {
        table: [row for piece in pieces if piece.table == table for row in piece.rows().to_dicts()]
        for table in (_CALENDAR, _HOLIDAYS)
    }
    if not lists[_CALENDAR]:
        report.raise_faults()
    return lists


def _stored(warehouse: Path) -> Lists:
    """A run does not keep its calendar's time of issue, but a later calendar reaches further ahead."""
    import polars as pl

    from cuadre.warehouse import Warehouse

    runs = Warehouse(warehouse).latest_runs().values()
    lists: Lists = {}
    for table in (_CALENDAR, _HOLIDAYS):
        of_runs = [
            [row for path in run.input_paths(table) for row in pl.read_parquet(path.read_bytes()).to_dicts()]
            for run in runs
        ]
        of_runs.sort(
            key=lambda rows: max((row.get("advance_date") or date.min for row in rows), default=date.min)
        )
        lists[table] = [row for rows in of_runs for row in rows]
    return lists

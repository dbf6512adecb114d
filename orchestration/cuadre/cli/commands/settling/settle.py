"""`cuadre settle`"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import memory_option, warehouse_option
from cuadre.cli.summary import StepPrinter, headline, print_summary
from cuadre.core.periods import Month
from cuadre.errors import CuadreError, UsageError

if TYPE_CHECKING:
    from cuadre.pipeline.request import Request


@click.command(short_help="Settle a month, or a range of months, and publish it.")
@click.argument("months", metavar="MONTH")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
@warehouse_option
@click.option("--rules", metavar="EDITION", help="Use this edition of the rules, whatever the date.")
@click.option("--label", help="A name for the run, such as C2.")
@click.option("--provisional", is_flag=True, help="Publish even if some lines cannot be priced.")
@click.option(
    "--overrides",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A table of coefficients (name, value) for a what-if run, which never becomes the latest.",
)
@memory_option
@click.option("--scheduler", metavar="ADDRESS", help="Spread the months over this Dask scheduler's workers.")
def command(
    months: str,
    paths: tuple[Path, ...],
    warehouse: Path,
    rules: str | None,
    label: str | None,
    provisional: bool,
    overrides: Path | None,
    memory: int,
    scheduler: str | None,
) -> None:
    """Settle MONTH from the files, folders or zips at PATH, and publish the run.

    MONTH is YYYY-MM, or a range such as 2024-01..2024-12.

    Exits with 2 if an input cannot be read, and with 3 if some line cannot be priced. Either way that
    month is not published.
    """
    from cuadre.cli.demo_runs import warn_of_demo_runs
    from cuadre.pipeline.month import settle_month
    from cuadre.pipeline.request import Request

    requests = [
        Request(month, paths, warehouse, rules, label, provisional, overrides, memory)
        for month in _months(months)
    ]
    if len(requests) == 1 and scheduler is None:
        print_summary(settle_month(requests[0], StepPrinter()), warehouse)
        exit_code = 0
    else:
        exit_code = _backfill(requests, scheduler)
    warn_of_demo_runs(warehouse)
    if exit_code:
        raise SystemExit(exit_code)


def _months(text: str) -> list[Month]:
    start, dots, end = text.partition("..")
    months, last = [Month.parse(start)], Month.parse(end if dots else start)
    if last < months[0]:
        raise UsageError(f"the range {text} ends before it starts")
    while months[-1] < last:
        months.append(months[-1].shifted(1))
    return months


def _backfill(requests: list["Request"], scheduler: str | None) -> int:
    """A month that fails does not stop the others. The gravest failure gives the exit code."""
    from cuadre.pipeline.backfill import settle_in_turn, settle_on_workers

    results = settle_on_workers(requests, scheduler) if scheduler else settle_in_turn(requests)
    failures = {}
    for month, result in results:
        if isinstance(result, CuadreError):
            failures[str(month)] = result.exit_code
            click.echo(f"{month} is not settled:\n{result}", err=True)
        else:
            click.echo(headline(result))
    if failures:
        click.echo(f"Not settled: {', '.join(sorted(failures))}", err=True)
    return min(failures.values(), default=0)

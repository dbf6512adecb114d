"""`cuadre settle`"""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import memory_option, warehouse_option
from cuadre.cli.summary import StepPrinter, headline, print_summary
from cuadre.core.output import print_refusal
from cuadre.core.periods import Month
from cuadre.errors import CuadreError
from cuadre.messages import _, translated

if TYPE_CHECKING:
    from cuadre.pipeline.request import Request
    from cuadre.warehouse import Run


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
    from cuadre.pipeline.month import settle_month
    from cuadre.pipeline.request import Request

    requests = [
        Request(month, paths, warehouse, rules, label, provisional, overrides, memory)
        for month in Month.parse_range(months)
    ]
    if len(requests) == 1 and scheduler is None:
        outcome = settle_month(requests[0], StepPrinter())
        print_summary(outcome, warehouse)
        _say_if_not_latest(outcome.run, warehouse)
    elif exit_code := _backfill(requests, scheduler):
        raise SystemExit(exit_code)


def _say_if_not_latest(run: "Run", warehouse: Path) -> None:
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.reading import run_name

    if not run.what_if and (latest := Warehouse(warehouse).find_run(run.month)) != run:
        names = {"month": run.month, "run": run_name(latest)}
        if run.settlement_run:
            said = _(
                "The latest run of {month} is {run}, because this one is {settlement_run} and the month has "
                "a later run of Red Eléctrica.",
                settlement_run=run.settlement_run,
                **names,
            )
        else:
            said = _("The latest run of {month} is {run}.", **names)
        click.echo(f"\n{said} " + _("To see this one, add --run {run} to a command.", run=run.run_id))


def _backfill(requests: list["Request"], scheduler: str | None) -> int:
    """A month that fails does not stop the others. The gravest failure gives the exit code."""
    from cuadre.pipeline.backfill import settle_here, settle_on_workers

    results = settle_on_workers(requests, scheduler) if scheduler else settle_here(requests)
    failures = {}
    with closing(results):
        for month, result in results:
            if isinstance(result, CuadreError):
                failures[str(month)] = result.exit_code
                click.echo(_("{month} is not settled:", month=month), err=True)
                print_refusal(result.message)
            else:
                click.echo(translated(headline(result)))
                _say_if_not_latest(result.run, requests[0].warehouse)
    if failures:
        click.echo(_("Not settled: {months}", months=", ".join(sorted(failures))), err=True)
    return min(failures.values(), default=0)

"""`cuadre dbt`"""

from pathlib import Path

import click

from cuadre.cli.options import month_argument, run_option, warehouse_option
from cuadre.core.periods import Month


@click.command(short_help="Run plain dbt on a scratch copy of a run's inputs.")
@month_argument
@click.argument("arguments", metavar="-- ARGS...", nargs=-1, required=True)
@run_option
@warehouse_option
@click.option(
    "--scratch",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path("cuadre-dbt"),
    show_default=True,
    metavar="DIR",
    help="The folder for the copies of the inputs and of the dbt project. It is kept between calls.",
)
@click.option(
    "--project-dir",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="A dbt project to use in place of that copy, such as dbt_project in a checkout.",
)
def command(
    month: Month,
    arguments: tuple[str, ...],
    run: str | None,
    warehouse: Path,
    scratch: Path,
    project_dir: Path | None,
) -> None:
    """Run dbt with ARGS on the inputs of MONTH's run. The warehouse is not changed.

    \b
    cuadre dbt 2024-04 -- build
    cuadre dbt 2024-04 -- show --select hourly_costs
    cuadre dbt 2024-04 -- docs generate
    """
    from cuadre.pipeline.sandbox import run_dbt
    from cuadre.warehouse import Warehouse

    found = Warehouse(warehouse).find_run(month, run)
    raise SystemExit(run_dbt(found, scratch, project_dir, arguments, lambda text: click.echo(text, err=True)))

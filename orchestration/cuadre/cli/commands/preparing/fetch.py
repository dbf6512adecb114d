"""`cuadre fetch` downloads a month's public files."""

import os
from datetime import datetime
from pathlib import Path

import click

from cuadre.cli.options import month_argument
from cuadre.core.output import print_table, printable
from cuadre.core.periods import MADRID, Month
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message, _, joined, translated


@click.command(short_help="Download the public files that a month needs.")
@month_argument
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--run", metavar="RUN", help="The run of liquicomun to get, such as C2. By default, the latest."
)
@click.option("--intraday", is_flag=True, help="Get the prices of OMIE's intraday auctions too.")
@click.option("--no-i90", is_flag=True, help="Leave out the I90 report, which is several megabytes a day.")
@click.option(
    "--pause",
    type=click.FloatRange(0, 600),
    default=1.0,
    show_default=True,
    metavar="SECONDS",
    envvar="CUADRE_FETCH_PAUSE",
    show_envvar=True,
    help="The time between two requests to a publisher.",
)
@click.option(
    "--omie-url",
    default="https://www.omie.es",
    show_default=True,
    metavar="URL",
    envvar="CUADRE_OMIE_URL",
    show_envvar=True,
    help="OMIE's address.",
)
@click.option(
    "--esios-url",
    default="https://api.esios.ree.es",
    show_default=True,
    metavar="URL",
    envvar="CUADRE_ESIOS_URL",
    show_envvar=True,
    help="The address of eSIOS, to which alone your key is sent.",
)
def command(
    month: Month,
    folder: Path,
    run: str | None,
    intraday: bool,
    no_i90: bool,
    pause: float,
    omie_url: str,
    esios_url: str,
) -> None:
    """Download into DIR the publishers' own files for MONTH, and skip those that are already there.

    OMIE's prices need no key. With your eSIOS key in the environment variable ESIOS_API_KEY, it also gets
    REE's liquicomun, price indicators and I90 report. It says what is not published yet, and exits with 1
    only if a download failed. No other command opens an outside connection.
    """
    from cuadre.fetching.client import KEY_VARIABLE, RequestPolicy
    from cuadre.fetching.esios import RUN_ARCHIVES
    from cuadre.fetching.month import FetchOptions, fetch_month

    if run and run.upper() not in RUN_ARCHIVES:
        raise UsageError(
            Message(
                "{text!r} is not one of REE's runs: write one of {runs}",
                text=run,
                runs=", ".join(reversed(RUN_ARCHIVES)),
            )
        )
    key = os.environ.get(KEY_VARIABLE, "").strip()
    options = FetchOptions(month, omie_url, esios_url, key, run and run.upper(), intraday, not no_i90)
    outcome = fetch_month(options, folder, RequestPolicy(pause), datetime.now(MADRID).date())
    if counts := outcome.downloaded + outcome.already_there:
        rows = [(subject, outcome.downloaded[subject], outcome.already_there[subject]) for subject in counts]
        print_table((Message("files of"), Message("downloaded"), Message("already there")), rows)
    if lines := list(outcome.unpublished_lines()):
        click.echo("\n" + _("Not published yet:"))
        for line in lines:
            click.echo(f"  - {printable(translated(line))}")
    for note in outcome.notes:
        click.echo(f"\n{translated(note)}")
    if outcome.failures:
        closing = Message("The files that did arrive are kept, and the same command asks only for the rest.")
        failures = joined("\n  - ", [Message("Failed:"), *outcome.failures])
        raise CuadreError(joined("\n", ["", failures, closing]))

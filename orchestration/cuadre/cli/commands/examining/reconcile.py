"""`cuadre reconcile` sets schedule, telemetry and meter side by side."""

from datetime import datetime
from pathlib import Path

import click

from cuadre.cli.options import format_option, run_option, warehouse_option
from cuadre.cli.reconcile_diagnoses import DIAGNOSES
from cuadre.core.output import command_line
from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message, _

_NO_IMBALANCES = Message(
    "No imbalance to split. That takes imbalance prices, and the PHFC and a meter or telemetry for the "
    "units of a BRP."
)


@click.command(short_help="Set schedule, telemetry and meter side by side.")
@click.argument("months", metavar="MONTH")
@click.option("--unit", metavar="UNIT", help="Only this unit.")
@click.option("--day", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="Only this day.")
@click.option("--diagnosis", type=click.Choice(list(DIAGNOSES)), help="Only this diagnosis.")
@click.option("--quarters", is_flag=True, help="List quarter-hours. Implied by --unit with --day.")
@click.option("--imbalance", is_flag=True, help="Split each BRP's imbalance cost among its units.")
@click.option("--plants", is_flag=True, help="Rank plants by imbalance cost per MWh. Implied by a range.")
@click.option("--top", type=click.IntRange(1), default=20, show_default=True, help="Rows in each summary.")
@run_option
@warehouse_option
@format_option
def command(
    months: str,
    unit: str | None,
    day: datetime | None,
    diagnosis: str | None,
    quarters: bool,
    imbalance: bool,
    plants: bool,
    top: int,
    run: str | None,
    warehouse: Path,
    output_format: str,
) -> None:
    """Set schedule, telemetry and meter side by side, and say why they differ.

    Prints totals by diagnosis, what imbalances cost, the days and penalties that matter most, and the breaks
    in the programmes. As CSV or JSON it prints every day with a deviation, fault or penalty, by unit and
    diagnosis, or with --imbalance every unit's part of the imbalance cost.

    MONTH is YYYY-MM. With a range, such as 2025-01..2025-12, it ranks the plants over those months.
    """
    from cuadre.cli import reconcile_queries as queries
    from cuadre.cli.plant_ranking import print_ranking
    from cuadre.cli.reconcile_summary import (
        print_imbalances,
        print_listing,
        print_section,
        print_totals,
        require_unit,
    )
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.figures.selection import matching
    from cuadre.workbench.reading import refuse_damaged

    month, *later = Month.parse_range(months)
    if plants or ".." in months:
        if day or diagnosis or quarters or (run and later):
            raise UsageError(
                Message(
                    "plants are ranked over whole months, so leave out --day, --diagnosis and --quarters, "
                    "and give --run only with one month"
                )
            )
        print_ranking(Warehouse(warehouse), [month, *later], run, unit, top, output_format)
        return
    if day and day.date() not in month.days:
        raise UsageError(Message("{day} is not a day of {month}", day=day.date(), month=month))
    if imbalance and diagnosis:
        raise UsageError(Message("--imbalance splits whole periods, so it cannot be used with --diagnosis"))
    found = Warehouse(warehouse).find_run(str(month), run)
    refuse_damaged(found)
    on_day = matching(delivery_date=day and day.date())
    place = f"{matching(unit=unit)} and {on_day}"
    filters = f"{place} and {matching(diagnosis=diagnosis)}"
    days = queries.DAYS.format(filters=filters if diagnosis else f"{filters} and {queries.DIFFERS}")
    heading = _("{month}, run {run}", month=month, run=found.run_id)
    with found.connect() as connection:
        if unit is not None:
            require_unit(connection, unit, month)
        if quarters or (unit and day):
            periods = queries.IMBALANCE_PERIODS if imbalance else queries.QUARTERS
            print_listing(connection.execute(periods.format(filters=filters, place=place)), output_format)
        elif output_format != "table":
            listing = queries.IMBALANCES_BY_UNIT.format(filters=place) if imbalance else days
            print_listing(connection.execute(listing), output_format)
        elif imbalance:
            click.echo(heading)
            if not print_imbalances(connection, place, on_day, top):
                click.echo(f"\n{_NO_IMBALANCES.translated()}")
        else:
            click.echo(f"{heading}\n")
            print_totals(connection, filters)
            if not diagnosis:
                print_imbalances(connection, place, on_day, top)
            worst_days = f"select * exclude (line_ids) from ({days} limit {top})"
            title = _("Largest deviations and penalties. deviation_eur is the energy's worth, not a loss")
            worst = print_section(connection, title, worst_days)
            penalties = queries.PENALTIES.format(filters=filters)
            print_section(connection, _("Largest penalties for non-delivery"), f"{penalties} limit {top}")
            print_section(connection, _("Breaks in the programmes"), queries.BREAKS.format(filters=place))
            if worst:
                arguments = ["--unit", worst[0], "--day", worst[1], *(["--run", run] if run else [])]
                next_command = command_line("reconcile", month, *arguments, warehouse=warehouse)
                click.echo("\n" + _("Next: {command}", command=next_command))

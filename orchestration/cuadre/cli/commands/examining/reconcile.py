"""`cuadre reconcile` sets schedule, telemetry and meter side by side."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli import reconcile_queries as queries
from cuadre.cli.options import format_option, run_option, warehouse_option
from cuadre.core.output import command_line, print_result, print_rows, printable
from cuadre.core.periods import Month
from cuadre.core.sqltext import literal
from cuadre.errors import UsageError
from cuadre.workbench.figures.selection import matching

if TYPE_CHECKING:
    import duckdb

DIAGNOSES = {
    "ok": "on schedule, within the tolerances",
    "deviation": "the unit left its schedule",
    "telemetry_gap": "too few samples",
    "frozen": "telemetry stuck at one value",
    "inverted_sign": "telemetry with the wrong sign",
    "scale_error": "telemetry off by a steady factor",
    "clock_shift": "telemetry stamped early or late",
    "meter_mismatch": "telemetry disagrees with the meter",
    "no_measure": "neither meter nor telemetry",
    "no_schedule": "no programme for the day",
}

_NO_IMBALANCES = (
    "\nNo imbalance to split. That takes imbalance prices, and the PHFC and a meter or telemetry for the "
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
    from cuadre.cli.plant_ranking import print_ranking
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.reading import refuse_damaged

    month, *later = Month.parse_range(months)
    if plants or ".." in months:
        if day or diagnosis or quarters or (run and later):
            raise UsageError(
                "plants are ranked over whole months, so leave out --day, --diagnosis and --quarters, "
                "and give --run only with one month"
            )
        print_ranking(Warehouse(warehouse), [month, *later], run, unit, top, output_format)
        return
    if day and day.date() not in month.days:
        raise UsageError(f"{day.date()} is not a day of {month}")
    if imbalance and diagnosis:
        raise UsageError("--imbalance splits whole periods, so it cannot be used with --diagnosis")
    found = Warehouse(warehouse).find_run(str(month), run)
    refuse_damaged(found)
    on_day = matching(delivery_date=day and day.date())
    place = f"{matching(unit=unit)} and {on_day}"
    filters = f"{place} and {matching(diagnosis=diagnosis)}"
    days = queries.DAYS.format(filters=filters if diagnosis else f"{filters} and {queries.DIFFERS}")
    with found.connect() as connection:
        if unit is not None:
            _require_unit(connection, unit, month)
        if quarters or (unit and day):
            periods = queries.IMBALANCE_PERIODS if imbalance else queries.QUARTERS
            print_result(connection.execute(periods.format(filters=filters, place=place)), output_format)
        elif output_format != "table":
            listing = queries.IMBALANCES_BY_UNIT.format(filters=place) if imbalance else days
            print_result(connection.execute(listing), output_format)
        elif imbalance:
            click.echo(f"{month}, run {found.run_id}")
            if not _print_imbalances(connection, place, on_day, top):
                click.echo(_NO_IMBALANCES)
        else:
            click.echo(f"{month}, run {found.run_id}\n")
            _print_totals(connection, filters)
            if not diagnosis:
                _print_imbalances(connection, place, on_day, top)
            worst_days = f"select * exclude (line_ids) from ({days} limit {top})"
            worst = _print_section(connection, "Days that matter most, in euros", worst_days)
            penalties = queries.PENALTIES.format(filters=filters)
            _print_section(connection, "Largest penalties", f"{penalties} limit {top}")
            _print_section(connection, "Breaks in the programmes", queries.BREAKS.format(filters=place))
            if worst:
                arguments = ["--unit", worst[0], "--day", worst[1], *(["--run", run] if run else [])]
                click.echo(f"\nNext: {command_line('reconcile', month, *arguments, warehouse=warehouse)}")


def _require_unit(connection: "duckdb.DuckDBPyConnection", unit: str, month: Month) -> None:
    query = f"""
        select unit from (
            select unit from stored.reconciliation_totals
            union select unit from stored.unit_imbalances where is_zone
        )
        order by unit != {literal(unit)}, levenshtein(upper(unit), upper({literal(unit)})), unit limit 3"""
    nearest = [name for (name,) in connection.execute(query).fetchall()]
    if unit not in nearest:
        hint = f" The nearest are {', '.join(map(repr, nearest))}." if nearest else ""
        raise UsageError(f"unit {unit!r} has no schedule, meter or telemetry in {month}.{hint}")


def _print_totals(connection: "duckdb.DuckDBPyConnection", filters: str) -> None:
    result = connection.execute(queries.BY_DIAGNOSIS.format(filters=filters))
    columns = [column[0] for column in result.description]
    totals = {row[0]: row for row in result.fetchall()}
    if not totals:
        click.echo("Nothing to reconcile: no schedule, meter or telemetry matches.")
        return
    rows = [(*totals[name], meaning) for name, meaning in DIAGNOSES.items() if name in totals]
    print_rows([*columns, "meaning"], rows)
    if connection.execute(queries.HAS_IMBALANCE_PRICES).fetchall()[0][0]:
        click.echo("deviation_eur is at the imbalance price, or at the day-ahead price where there is none.")
    else:
        click.echo("deviation_eur is at the day-ahead price, because this run has no imbalance prices.")


def _print_imbalances(connection: "duckdb.DuckDBPyConnection", place: str, on_day: str, top: int) -> bool:
    """Says whether there were any."""
    from cuadre.workbench.reading import records

    brps = records(connection, queries.IMBALANCES_BY_BRP.format(filters=place, day=on_day))
    if not brps:
        return False
    click.echo("\nImbalance by BRP. cost_eur is the loss against the day-ahead price; negative is a saving.")
    print_rows(list(brps[0]), [list(brp.values()) for brp in brps[:top]])
    if estimated := sum(brp["estimated"] for brp in brps):
        click.echo(
            f"This is an ESTIMATE of the month up to {max(brp['last_day'] for brp in brps)}. "
            f"Periods that rest on telemetry or on a divided hourly meter: {estimated:,}."
        )
    left_out = connection.execute(queries.LEFT_OUT.format(filters=place, day=on_day))
    [(unknown, reason, reasons)] = left_out.fetchall()
    if unknown:
        which = "The commonest reason" if reasons > 1 else "The reason"
        click.echo(f"Periods left out as gaps: {unknown:,}. {which}: {printable(reason)}.")
    by_unit = f"{queries.IMBALANCES_BY_UNIT.format(filters=place)} limit {top}"
    _print_section(connection, "Who caused the imbalance, and who offset it", by_unit)
    return True


def _print_section(connection: "duckdb.DuckDBPyConnection", title: str, query: str) -> tuple[object, ...]:
    """Returns the first row, which is empty if there is none."""
    result = connection.execute(query)
    rows = result.fetchall()
    click.echo(f"\n{title}{'' if rows else ': none found'}")
    if not rows:
        return ()
    print_rows([column[0] for column in result.description], rows)
    return rows[0]

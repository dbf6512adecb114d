"""`cuadre reconcile`"""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import format_option, month_argument, run_option, warehouse_option
from cuadre.cli.output import command_line, print_result, print_rows
from cuadre.errors import UsageError
from cuadre.periods import Month
from cuadre.sqltext import literal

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

_DIFFERS = "(diagnosis not in ('ok', 'no_measure', 'no_schedule') or penalty_eur is distinct from 0)"

_EUROS = """
    if(count(deviation_eur) = count(deviation_mwh), sum(deviation_eur), null) as deviation_eur,
    if(count(penalty_eur) = count(*), sum(penalty_eur), null) as penalty_eur"""

_BY_DIAGNOSIS = f"""
    select diagnosis, count(distinct unit) as units, sum(quarters) as quarters,
        sum(abs_deviation_mwh) as abs_deviation_mwh, {_EUROS}
    from stored.reconciliation_totals where {{filters}} group by diagnosis"""

_DAYS = """
    select unit, delivery_date, diagnosis, quarters, schedule_mwh, telemetry_mwh, meter_mwh, deviation_mwh,
        deviation_eur, penalty_eur
    from stored.reconciliation_totals where {filters}
    order by abs(coalesce(deviation_eur, 0)) + abs(coalesce(penalty_eur, 0)) desc, quarters desc,
        unit, delivery_date, diagnosis"""

_QUARTERS = """
    select * exclude (run_id, month, start_utc) from reconciliation
    where {filters} order by unit, start_utc"""

_BREAKS = """
    select check_id, reference, count(*) as findings, sum(quantity) as size_mwh
    from findings where check_id in (select check_id from programme_breaks) and {filters}
    group by all order by all"""


@click.command(short_help="Set schedule, telemetry and meter side by side.")
@month_argument
@click.option("--unit", metavar="UNIT", help="Only this unit.")
@click.option("--day", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="Only this day.")
@click.option("--diagnosis", type=click.Choice(list(DIAGNOSES)), help="Only this diagnosis.")
@click.option("--quarters", is_flag=True, help="List quarter-hours. Implied by --unit with --day.")
@click.option("--top", type=click.IntRange(1), default=20, show_default=True, help="Days in the summary.")
@run_option
@warehouse_option
@format_option
def command(
    month: Month,
    unit: str | None,
    day: datetime | None,
    diagnosis: str | None,
    quarters: bool,
    top: int,
    run: str | None,
    warehouse: Path,
    output_format: str,
) -> None:
    """Set schedule, telemetry and meter side by side, and say why they differ.

    Prints totals by diagnosis, the days that matter most in euros, and the breaks in the programmes.
    As CSV or JSON it prints every day with a deviation, fault or penalty, by unit and diagnosis.
    """
    from cuadre.reports.reading import refuse_damaged
    from cuadre.warehouse import Warehouse

    if day and day.date() not in month.days:
        raise UsageError(f"{day.date()} is not a day of {month}")
    found = Warehouse(warehouse).find_run(str(month), run)
    refuse_damaged(found)
    place = _filters(unit=unit, delivery_date=day and day.date())
    filters = f"{place} and {_filters(diagnosis=diagnosis)}"
    days = _DAYS.format(filters=filters if diagnosis else f"{filters} and {_DIFFERS}")
    with found.connect() as connection:
        if unit is not None:
            _require_unit(connection, unit, month)
        if quarters or (unit and day):
            print_result(connection.execute(_QUARTERS.format(filters=filters)), output_format)
        elif output_format != "table":
            print_result(connection.execute(days), output_format)
        else:
            click.echo(f"{month}, run {found.run_id}\n")
            _print_totals(connection, filters)
            worst = _print_section(connection, "Days that matter most, in euros", f"{days} limit {top}")
            _print_section(connection, "Breaks in the programmes", _BREAKS.format(filters=place))
            if worst:
                arguments = ["--unit", worst[0], "--day", worst[1], *(["--run", run] if run else [])]
                click.echo(f"\nNext: {command_line('reconcile', month, *arguments, warehouse=warehouse)}")


def _filters(**values: object) -> str:
    conditions = [f"{column} = {literal(value)}" for column, value in values.items() if value is not None]
    return " and ".join(conditions) or "true"


def _require_unit(connection: "duckdb.DuckDBPyConnection", unit: str, month: Month) -> None:
    query = f"""
        select unit from (select distinct unit from stored.reconciliation_totals)
        order by unit != {literal(unit)}, levenshtein(upper(unit), upper({literal(unit)})), unit limit 3"""
    nearest = [name for (name,) in connection.execute(query).fetchall()]
    if unit not in nearest:
        hint = f" The nearest are {', '.join(map(repr, nearest))}." if nearest else ""
        raise UsageError(f"unit {unit!r} has no schedule, meter or telemetry in {month}.{hint}")


def _print_totals(connection: "duckdb.DuckDBPyConnection", filters: str) -> None:
    result = connection.execute(_BY_DIAGNOSIS.format(filters=filters))
    columns = [column[0] for column in result.description]
    totals = {row[0]: row for row in result.fetchall()}
    if not totals:
        click.echo("Nothing to reconcile: no schedule, meter or telemetry matches.")
        return
    rows = [(*totals[name], meaning) for name, meaning in DIAGNOSES.items() if name in totals]
    print_rows([*columns, "meaning"], rows)


def _print_section(connection: "duckdb.DuckDBPyConnection", title: str, query: str) -> tuple[object, ...]:
    """Returns the first row, which is empty if there is none."""
    result = connection.execute(query)
    rows = result.fetchall()
    click.echo(f"\n{title}{'' if rows else ': none found'}")
    if not rows:
        return ()
    print_rows([column[0] for column in result.description], rows)
    return rows[0]

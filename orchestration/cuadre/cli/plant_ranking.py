"""Ranks plants by what their imbalances cost for each MWh that they produced."""

import click

from cuadre.cli.reconcile_summary import print_listing
from cuadre.core.output import printable
from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message, _
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.views import connect_in_memory, create_views
from cuadre.workbench.figures.selection import matching
from cuadre.workbench.nearest import nearest_codes
from cuadre.workbench.reading import refuse_damaged, run_name

# The ratios rank plants, and are never invoiced.
_RANKING = """
    with plants as (
        select unit, is_zone, count(distinct month) as months, sum(periods) as periods,
            sum(columns('.*_mwh'))::decimal(18, 3) as '\\0', sum(cost_eur)::decimal(18, 2) as cost_eur
        from plant_imbalances group by unit, is_zone
    ),
    ranked as (
        select unit, months, periods, produced_mwh, imbalance_mwh, cost_eur,
            decimal_division(cost_eur, produced_mwh, 2) as cost_eur_mwh,
            decimal_division(100 * imbalance_mwh, produced_mwh, 1) as bias_percent,
            decimal_division(100 * abs_imbalance_mwh, produced_mwh, 1) as error_percent,
            is_zone
        from plants where produced_mwh > 0
    )
    select * from (select rank() over (order by cost_eur_mwh desc) as rank, * from ranked)
    where {filters} order by rank, unit, is_zone"""

_CODES = "select unit from stored_inputs.units union select unit from plant_imbalances"

_LEGEND = Message(
    "cost_eur is the loss against the day-ahead price, and cost_eur_mwh is that for each MWh produced.\n"
    "bias_percent is the net imbalance over what was produced: positive means more than the programme.\n"
    "error_percent adds up the imbalances without their signs.\n"
    "Only periods whose imbalance is known and has both prices count."
)


def print_ranking(
    warehouse: Warehouse, months: list[Month], run: str | None, unit: str | None, top: int, output_format: str
) -> None:
    runs = _runs(warehouse, months, run)
    query = _RANKING.format(filters=matching(unit=unit))
    with connect_in_memory() as connection:
        create_views(
            connection, runs, {each.run_id for each in runs}, only=["plant_imbalances", "stored_inputs.units"]
        )
        known = [code for (code,) in connection.execute(_CODES).fetchall()]
        if unit is not None and unit not in known:
            raise UsageError(
                Message("those months have no unit {unit!r}.", unit=unit) + nearest_codes(unit, known)
            )
        if output_format != "table":
            print_listing(connection.execute(query), output_format)
        elif connection.execute(query).fetchone():
            print_listing(connection.execute(f"{query} limit {top}"), output_format)
            click.echo(f"\n{_LEGEND.translated()}")
        else:
            if unit is None:
                click.echo(_("No plant has production with a priced imbalance."))
            else:
                click.echo(_("{unit!r} has no production with a priced imbalance.", unit=unit))
            click.echo(
                _("That takes its PHFC and its meters, the imbalance prices and the day-ahead prices.")
            )


def _runs(warehouse: Warehouse, months: list[Month], run: str | None) -> list[Run]:
    """Says which months are left out or incomplete, on the error stream, so that scripts see it too."""
    settled = [month for month in months if any(not each.what_if for each in warehouse.runs(month))]
    runs = [warehouse.find_run(month, run) for month in settled or months[:1]]
    for each in runs:
        refuse_damaged(each)
        if not each.table_paths("results/plant_imbalances"):
            raise UsageError(
                Message(
                    "run {run} is of a release that did not rank plants. Settle {month} again",
                    run=each.run_id,
                    month=each.month,
                )
            )
        if each.provisional:
            notice = _(
                "{month}: run {run} has gaps, which are left out.", month=each.month, run=run_name(each)
            )
            click.echo(printable(notice), err=True)
    if unsettled := [str(month) for month in months if month not in settled and not run]:
        click.echo(_("Not settled, and so left out: {months}.", months=", ".join(unsettled)), err=True)
    return runs

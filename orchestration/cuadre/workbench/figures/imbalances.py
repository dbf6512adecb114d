"""A BRP's imbalance cost as a whole and period by period, and the periods that it leaves out."""

from datetime import date

import duckdb

from cuadre.core.sqltext import read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.figures.selection import matching
from cuadre.workbench.reading import Record, records

# The periods with no cost, for want of the imbalance, its price or the day-ahead price.
# An earlier release made no line for an unknown imbalance, only a check not made.
_COST_GAPS = """(
    select brp, delivery_date, start_utc, any_value(minutes) as minutes, any_value(line_id) as line_id
    from (
        select unit as brp, delivery_date, start_utc, minutes, line_id from {ledger}
        where component = 'imbalance' and amount_eur is null
        union all by name
        select unit as brp, delivery_date, start_utc, minutes from {checks_not_made}
        where component = 'imbalance'
        union all by name
        select brp, delivery_date, start_utc, minutes from {imbalance_costs} where cost_eur is null
    )
    group by all
)"""
_GAPS = _COST_GAPS.format(
    ledger="ledger", checks_not_made="checks_not_made", imbalance_costs="stored.imbalance_costs"
)
_MEMBERS = """(
    select unit, coalesce(brp, participant) as brp, valid_from, valid_to
    from stored_inputs.units where kind != 'generic'
    union
    select unit, brp, null, null from stored.plant_imbalances where is_zone
)"""
# How many such periods each unit or zone has in a day. They are those of its BRP.
MEMBERS_COST_GAPS = f"""(
    select distinct unit, brp, delivery_date, periods
    from (select brp, delivery_date, count(*) as periods from {_GAPS} group by all)
    inner join {_MEMBERS} using (brp)
    where delivery_date between coalesce(valid_from, delivery_date) and coalesce(valid_to, delivery_date)
)"""


def cost_gaps_query(unit: str | None, day: date | None, brp: str | None) -> str:
    return f"""
        from {_GAPS}
        semi join (from {MEMBERS_COST_GAPS} where {matching(unit=unit, delivery_date=day, brp=brp)})
            using (brp, delivery_date)
        order by start_utc, brp
    """


def brp_periods(connection: duckdb.DuckDBPyConnection, brp: str, day: date) -> list[Record]:
    """With the columns that the view unit_imbalances has for a unit."""
    query = f"""
        select brp, delivery_date, start_utc, minutes, imbalance_mwh, pmd_eur_mwh, imbalance_price_eur_mwh,
            imbalance_eur, cost_eur, is_estimate, line_id
        from stored.imbalance_costs
        left join (
            select start_utc, line_id from ledger
            where {matching(component="imbalance", unit=brp, delivery_date=day)}
        ) using (start_utc)
        where {matching(brp=brp, delivery_date=day)} and imbalance_mwh != 0 order by start_utc
    """
    return records(connection, query)


def imbalance_cost(connection: duckdb.DuckDBPyConnection, run: Run) -> Record | None:
    """`cost_eur` and its `gaps`. Straight from the run's files, as the front page asks for every month."""
    tables = ("ledger", "checks_not_made", "imbalance_costs")
    paths = {table: run.table_paths(f"results/{table}") for table in tables}
    if not all(paths.values()):
        return None
    files = {table: read_parquet(paths[table]) for table in tables}
    if not run.provisional:
        files["ledger"] = f"(from {files['ledger']} limit 0)"
    query = f"""
        select sum(cost_eur) as cost_eur, (select count(*) from {_COST_GAPS.format(**files)}) as gaps
        from {files["imbalance_costs"]}
    """
    [total] = records(connection, query)
    return total if total["cost_eur"] is not None or total["gaps"] else None

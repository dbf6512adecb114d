"""How far units were from their schedules, and what it cost: by unit, or by day for one unit."""

from datetime import date

from cuadre.workbench.figures.selection import matching

# A BRP's periods that have no imbalance to split among its units. An earlier release made no line for them.
UNKNOWN_IMBALANCES = """(
    select unit as brp, delivery_date, gap as reason from ledger
    where component = 'imbalance' and amount_eur is null and quantity is null
    union all
    select unit, delivery_date, 'missing: ' || missing from checks_not_made
    where component = 'imbalance' and missing != 'imbalance price'
)"""
UNITS_IMBALANCE_GAPS = f"""(
    select brp, unit, delivery_date, imbalance_gaps
    from (select brp, delivery_date, count(*) as imbalance_gaps from {UNKNOWN_IMBALANCES} group by all)
    inner join (
        select distinct unit, coalesce(brp, participant) as brp, valid_from, valid_to
        from stored_inputs.units where kind != 'generic'
    ) using (brp)
    where delivery_date between coalesce(valid_from, delivery_date) and coalesce(valid_to, delivery_date)
)"""


def deviations_query(unit: str | None = None, day: date | None = None) -> str:
    """`imbalance_eur` is against the day-ahead price, and signed like a line: a cost is negative.

    It leaves out the `imbalance_gaps`, the periods in which the imbalance of the unit's BRP is unknown.
    """
    key = "delivery_date" if unit else "unit"
    own = matching(unit=unit, delivery_date=day if unit else None)
    # The view unit_imbalances joins each row to its line, which is too slow for millions of rows.
    imbalances = "stored.unit_imbalances" + (" inner join day_ahead_prices using (start_utc)" if unit else "")
    return f"""
        with deviations as (
            select {key}, sum(deviation_mwh) as deviation_mwh, sum(abs_deviation_mwh) as abs_deviation_mwh,
                if(count(penalty_eur) = count(*), sum(penalty_eur), null) as penalty_eur,
                list(distinct diagnosis order by diagnosis) filter (where diagnosis != 'ok') as diagnoses
            from reconciliation_days where {own} group by {key}
        ),
        costs as (
            select {key}, count(*) as imbalance_periods,
                if(count(cost_eur) = count(*), -sum(cost_eur), null) as imbalance_eur
            from {imbalances} where {own} group by {key}
        ),
        gaps as (
            select {key}, sum(imbalance_gaps)::bigint as imbalance_gaps
            from {UNITS_IMBALANCE_GAPS} where {own} group by {key}
        )
        select * replace (coalesce(imbalance_gaps, 0) as imbalance_gaps)
        from deviations left join costs using ({key}) left join gaps using ({key})
        order by {"" if unit else "abs_deviation_mwh desc nulls last,"} {key}
    """

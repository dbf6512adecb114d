"""How far units were from their schedules, and what it cost: by unit, or by day for one unit."""

from datetime import date

from cuadre.core.sqltext import literal


def deviations_query(unit: str | None = None, day: date | None = None) -> str:
    """`imbalance_eur` is against the day-ahead price, and signed like a line: a cost is negative."""
    key = "delivery_date" if unit else "unit"
    own = f"unit = {literal(unit)}" if unit else "true"
    if unit and day:
        own += f" and delivery_date = {literal(day)}"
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
        )
        from deviations left join costs using ({key})
        order by {"" if unit else "abs_deviation_mwh desc nulls last,"} {key}
    """

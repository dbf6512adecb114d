"""The queries of `cuadre reconcile`, on one run. Each takes the user's `{filters}`."""

from cuadre.workbench.figures.deviations import UNITS_IMBALANCE_GAPS, UNKNOWN_IMBALANCES

DIFFERS = "(diagnosis not in ('ok', 'no_measure', 'no_schedule') or penalty_eur is distinct from 0)"


def _sum_if_known(column: str) -> str:
    return f"if(count({column}) = count(*), sum({column}), null) as {column}"


BY_DIAGNOSIS = f"""
    select diagnosis, count(distinct unit) as units, sum(quarters) as quarters,
        sum(abs_deviation_mwh) as abs_deviation_mwh,
        if(count(deviation_eur) = count(deviation_mwh), sum(deviation_eur), null) as deviation_eur,
        {_sum_if_known("penalty_eur")}
    from stored.reconciliation_totals where {{filters}} group by diagnosis"""

DAYS = """
    select unit, delivery_date, diagnosis, quarters, schedule_mwh, telemetry_mwh, meter_mwh, deviation_mwh,
        deviation_eur, penalty_eur, line_ids
    from stored.reconciliation_totals
    left join (
        select unit, delivery_date, diagnosis, string_agg(distinct line_id, ' ' order by line_id) as line_ids
        from reconciliation_lines group by all
    ) using (unit, delivery_date, diagnosis)
    where {filters}
    order by abs(coalesce(deviation_eur, 0)) + abs(coalesce(penalty_eur, 0)) desc, quarters desc,
        unit, delivery_date, diagnosis"""

QUARTERS = """
    with cited as (
        select unit, start_utc, line_id from reconciliation_lines where {filters}
        union all
        select unit, unnest(range(start_utc, start_utc + to_minutes(minutes), interval 15 minute)), line_id
        from unit_imbalances where {place}
    )
    select * exclude (run_id, month, start_utc) from reconciliation
    left join (
        select unit, start_utc, string_agg(line_id, ' ' order by line_id) as line_ids from cited group by all
    ) using (unit, start_utc)
    where {filters} order by unit, start_utc"""

PENALTIES = """
    select line_id, component, delivery_date, min(period) as period, amount_eur,
        string_agg(distinct unit, ' ' order by unit) as borne_by,
        string_agg(distinct diagnosis, ' ' order by diagnosis) as diagnosis
    from reconciliation_lines where {filters}
    group by line_id, component, delivery_date, amount_eur order by abs(amount_eur) desc, line_id"""

BREAKS = """
    select check_id, reference, count(*) as findings, sum(quantity) as size_mwh
    from findings where check_id in (select check_id from programme_breaks) and {filters}
    group by all order by all"""


def _cost_if(effect: str) -> str:
    of_effect = f"filter (effect = '{effect}')"
    return f"if(count(*) {of_effect} = 0, 0, sum(cost_eur) {of_effect}) as {effect}_eur"


# The euros leave out the periods without a price (`unpriced`), and those whose imbalance is unknown (`gaps`).
IMBALANCES_BY_BRP = f"""
    select brp, min(delivery_date) as first_day, max(delivery_date) as last_day,
        count(imbalance_mwh) as periods, count(*) filter (is_estimate) as estimated,
        count(imbalance_mwh) - count(cost_eur) as unpriced, count(reason) as gaps,
        sum(imbalance_mwh) as imbalance_mwh, sum(imbalance_eur) as imbalance_eur, sum(cost_eur) as cost_eur
    from (from stored.imbalance_costs union all by name from {UNKNOWN_IMBALANCES})
    where {{day}} and brp in (
        select brp from unit_imbalances where {{filters}}
        union select brp from {UNITS_IMBALANCE_GAPS} where {{filters}}
    )
    group by brp order by cost_eur desc, brp"""

IMBALANCES_BY_UNIT = f"""
    with known as (
        select brp, unit,
            sum(if(effect = 'caused', abs(imbalance_mwh), 0)) as caused_mwh,
            sum(if(effect = 'offset', abs(imbalance_mwh), 0)) as offset_mwh,
            {_cost_if("caused")}, {_cost_if("offset")},
            sum(cost_eur) as cost_eur, count(*) - count(cost_eur) as unpriced,
            bool_or(is_estimate) as is_estimate,
            arg_max(line_id, (cost_eur, line_id)) filter (cost_eur is not null) as costliest_line
        from unit_imbalances where {{filters}} group by brp, unit
    ),
    gaps as (
        select brp, unit, sum(imbalance_gaps) as gaps
        from {UNITS_IMBALANCE_GAPS} where {{filters}} group by all
    )
    select * replace (coalesce(gaps, 0) as gaps) from known full join gaps using (brp, unit)
    order by cost_eur desc, brp, unit"""

COSTLIEST_DAYS = """
    select unit, delivery_date, sum(imbalance_mwh) as imbalance_mwh, sum(cost_eur) as cost_eur,
        count(*) - count(cost_eur) as unpriced
    from unit_imbalances where {filters} group by all having sum(cost_eur) > 0
    order by cost_eur desc, unit, delivery_date"""

IMBALANCE_PERIODS = """
    select * exclude (run_id, month, start_utc) from unit_imbalances
    where {filters} order by brp, unit, start_utc"""

LEFT_OUT = f"""
    select *, (select min(gap_es) from stored.ledger where ledger.gap = left_out.gap) as gap_es
    from (
        select count(*) as periods, mode(reason) as gap, count(distinct reason) as reasons
        from {UNKNOWN_IMBALANCES} where {{day}} and brp in (select brp from ({IMBALANCES_BY_BRP}))
    ) as left_out"""

UNITS = """
    select unit from stored.reconciliation_totals
    union select unit from stored.unit_imbalances where is_zone"""

HAS_IMBALANCE_PRICES = "select count(price_source) > 0 from imbalance_prices"

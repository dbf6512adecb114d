-- The day's figures to which a complex offer is applied, where it gives a daily price.

with totals as (
    select
        unit,
        delivery_date,
        process,
        sum(complex_mwh) as day_energy_mwh,
        count(distinct hour_start_utc) filter (where complex_mwh > 0) as redispatched_hours,
        sum(phfc_mwh) as day_phfc_mwh,
        count(distinct hour_start_utc) filter (where phfc_mwh > 0) as phfc_hours,
        -- The opening ramp's income plus the intraday income, PDBF + (PHFC − PDBF − E), comes to (PHFC − E) × PMD.
        {{ if_all_known('sum', 'if(phfc_mwh = complex_mwh, 0, (phfc_mwh - complex_mwh) * pmd)') }} as market_income_eur,
        bool_or(phfc_mwh != pdbf_mwh + complex_mwh) as has_intraday_trade
    from {{ ref('complex_quarters') }}
    where is_on_day and has_complex_price
    group by all
),

limited as (
    select
        unit,
        delivery_date,
        process,
        count(distinct hour_start_utc) as limited_hours,
        sum(complex_mwh + limited_phfc_mwh) as day_limited_mwh,
        bool_or(given_limit_mwh is null) as lacks_limit
    from {{ ref('limited_periods') }}
    group by all
),

start_costs as (
    select
        unit,
        delivery_date,
        process,
        sum(if(series = 'A', paid_eur, 0)) as starts_a_eur,
        sum(if(series = 'B', paid_eur, 0)) as starts_b_eur,
        string_agg(
            concat(
                series, ': ', scheduled_as, ' start at ', strftime(start_utc, '%H:%M'), ' UTC, ',
                case
                    when lacks_measure and paid_as = scheduled_as then 'stands for want of a measure'
                    when paid_as = scheduled_as then 'made'
                    else replace(paid_as, 'hot', 'made hot')
                end
            ), '; ' order by series, start_utc
        ) as starts_found,
        bool_or(lacks_measure) as lacks_measure,
        bool_or(lacks_day_before and is_paid) as lacks_day_before,
        bool_or(may_be_last_months) as may_be_last_months,
        bool_or(may_be_next_months) as may_be_next_months
    from {{ ref('starts') }}
    group by all
)

select
    * replace (
        coalesce(starts_a_eur, 0) as starts_a_eur,
        coalesce(starts_b_eur, 0) as starts_b_eur,
        coalesce(starts_found, 'none') as starts_found
    ),
    lacks_measure or lacks_day_before or may_be_last_months or may_be_next_months or lacks_limit
    or not has_base_programme or not has_phfc as is_price_assumed
from totals
inner join {{ ref('complex_days') }} using (unit, delivery_date, process)
left join limited using (unit, delivery_date, process)
left join start_costs using (unit, delivery_date, process)
where in_month

-- Every quarter-hour of a day on which a complex offer is used, and the last ones of the day before.
-- `complex_mwh` is E: the energy at the complex price or, where the law has none, the energy that may earn a start.

with periods as (
    select * from {{ ref('redispatch_methods') }}
    where
        method = 'complex' or (not has_complex_price and code in ('UPOPVPV', 'UPOTROR'))
        -- Phase 1 may own a start although its price is unknown, and then real time must not be paid it.
        or (method = 'complex_unknown' and process = 'phase_1')
),

energy as (
    select
        unit,
        delivery_date,
        process,
        start_utc,
        sum(energy_mwh) as complex_mwh,
        min(minutes) as complex_minutes
    from ({{ by_quarter('periods', ['unit', 'delivery_date', 'process', 'minutes']) }})
    group by all
),

days as (
    select * from {{ ref('complex_days') }}
    semi join energy using (unit, delivery_date, process)
    where has_offer or is_marked_complex
)

select
    days.delivery_date,
    days.process,
    days.has_complex_price,
    quarters.*,
    quarters.start_utc >= days.day_start_utc as is_on_day,
    coalesce(energy.complex_mwh, 0) as complex_mwh,
    prices.pmd_eur_mwh as pmd,
    least(energy.complex_minutes, quarters.limit_minutes, prices.price_minutes) as finest_minutes
from days
inner join {{ ref('redispatched_quarters') }} as quarters
    on
        days.unit = quarters.unit
        and days.looked_from_utc <= quarters.start_utc and days.day_end_utc > quarters.start_utc
inner join {{ ref('quarter_prices') }} as prices on quarters.start_utc = prices.start_utc
left join energy
    on days.unit = energy.unit and days.process = energy.process and quarters.start_utc = energy.start_utc

-- The energy that a real-time minimum limit holds up, on a day with a complex price (P.O. 14.4 of 2015 §7.1.2.2).
-- Where the inputs give no limit, it is taken as the PHFC plus the redispatch, in the periods that have one.

with quarters as (
    select
        *,
        min(finest_minutes) over (partition by unit, hour_start_utc) as minutes
    from {{ ref('complex_quarters') }}
    where process = 'real_time' and has_complex_price and is_on_day
),

periods as (
    select
        unit,
        delivery_date,
        process,
        hour_start_utc,
        if(minutes = 60, hour_start_utc, start_utc) as start_utc,
        minutes,
        pmd,
        cast(sum(complex_mwh) as decimal(18, 3)) as complex_mwh,
        cast(greatest(0, sum(phfc_mwh)) as decimal(18, 3)) as phfc_mwh,
        cast(sum(limit_mwh) as decimal(18, 3)) as given_limit_mwh
    from quarters
    group by all
)

select
    *,
    coalesce(given_limit_mwh, phfc_mwh + complex_mwh) as limit_mwh,
    cast(least(limit_mwh - complex_mwh, phfc_mwh) as decimal(18, 3)) as limited_phfc_mwh
from periods
where complex_mwh > 0 or given_limit_mwh is not null

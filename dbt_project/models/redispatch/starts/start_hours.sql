-- The hourly programmes in which starts are looked for, beside the measures (P.O. 14.4 of 2015 §4.1.1.2).
-- Series A is the base programme plus the upward redispatch of the process. Series B is the PHFC.

with hours as (
    select
        unit,
        delivery_date,
        process,
        hour_start_utc,
        is_on_day,
        bool_or(limit_mwh is not null) as is_limited,
        sum(columns('^(pdbf|phfc|phase_1_up|real_time_up|complex)_mwh$'))
    from {{ ref('complex_quarters') }}
    group by all
),

programmes as (
    select
        hours.*,
        kinds.series,
        days.has_complex_price,
        -- Where the PHFC is missing, what phase 1 left of the programme stands in for it.
        if(
            if(hours.is_on_day, days.has_phfc, days.is_in_phfc_before),
            hours.phfc_mwh, hours.pdbf_mwh + hours.phase_1_up_mwh
        ) as final_mwh,
        if(hours.process = 'phase_1', hours.pdbf_mwh, final_mwh) as base_mwh,
        if(hours.process = 'phase_1', hours.phase_1_up_mwh, hours.real_time_up_mwh) as raised_mwh,
        -- In phase 1 the day before counts by its PHFC.
        if(
            kinds.series = 'B' or (hours.process = 'phase_1' and not hours.is_on_day), final_mwh, base_mwh + raised_mwh
        ) as programme_mwh
    from hours
    inner join {{ ref('complex_days') }} as days using (unit, delivery_date, process)
    cross join (values ('A'), ('B')) as kinds (series)
    where kinds.series = 'A' or (hours.process = 'phase_1' and days.has_complex_price and days.has_phfc)
)

select
    dense_rank() over (order by hours.unit, hours.delivery_date, hours.process, hours.series) as series_id,
    hours.unit,
    hours.delivery_date,
    hours.process,
    hours.series,
    hours.hour_start_utc as start_utc,
    hours.complex_mwh,
    hours.programme_mwh > 0 as is_programmed,
    hours.final_mwh + hours.real_time_up_mwh > 0 as is_coupled,
    hours.is_on_day and case
        when hours.series = 'B' then true
        -- The real-time complex price covers the market programme under the limit, and so its start.
        when hours.process = 'real_time' and hours.has_complex_price
            then hours.raised_mwh > 0 or hours.is_limited
        else hours.base_mwh <= 0
    end as may_hold_a_start,
    measures.energy_mwh as measure_mwh
from programmes as hours
left join {{ ref('hourly_measures') }} as measures
    on hours.unit = measures.unit and hours.hour_start_utc = measures.start_utc

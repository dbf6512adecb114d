-- The days on which a complex offer may bear on a unit's upward redispatch: the offer, if the inputs hold it, and
-- whether the unit was idle in its base programme. That is the PDBF in phase 1 and the PHFC in real time.

with offers as (
    select * from {{ source('inputs', 'complex_offers') }}
),

days as (
    select
        unit,
        delivery_date,
        process,
        has_complex_price,
        in_month,
        if(process = 'phase_1', 'PDBF', 'PHFC') as base_programme,
        coalesce(bool_or(calculation = 'complex'), false) as is_marked_complex
    from {{ ref('coded_redispatches') }}
    where code in ('UPOPVPV', 'UPOTROR') or extra_turbine_starts > 0 or extra_turbines > 0
    group by unit, delivery_date, process, has_complex_price, in_month
    having is_marked_complex or unit in (select offers.unit from offers)
),

running as (
    select distinct
        schedules.unit,
        schedules.date as delivery_date,
        schedules.programme
    from {{ source('inputs', 'schedules') }} as schedules
    inner join {{ ref('day_coefficients') }} as coefficients on schedules.date = coefficients.delivery_date
    semi join days on schedules.unit = days.unit and schedules.programme = days.base_programme
    where schedules.energy_mwh != 0 and schedules.period * schedules.minutes > 60 * coefficients.complex_ramp_hours
)

select
    days.*,
    offers.* exclude (unit, date, process, source_file, source_row),
    offers.source_file as complex_file,
    offers.source_row as complex_row,
    offers.unit is not null as has_offer,
    timezone('UTC', timezone('Europe/Madrid', cast(days.delivery_date as timestamp))) as day_start_utc,
    timezone('UTC', timezone('Europe/Madrid', cast(days.delivery_date + 1 as timestamp))) as day_end_utc,
    to_hours(cast(coefficients.hot_start_hours as integer)) as hot_span,
    day_start_utc - hot_span as looked_from_utc,
    running.unit is null as is_idle,
    programmes.programme is not null as day_has_base_programme,
    {{ has_programme('days.base_programme', 'days.unit', 'days.delivery_date') }} as has_base_programme,
    {{ is_idle_day_assumed('days.base_programme', 'days.unit', 'days.delivery_date') }} as is_idle_day,
    {{ has_programme("'PHFC'", 'days.unit', 'days.delivery_date') }}
    and not {{ is_idle_day_assumed("'PHFC'", 'days.unit', 'days.delivery_date') }} as has_phfc,
    {{ has_programme("'PHFC'", 'days.unit', 'days.delivery_date - 1') }} as has_phfc_before,
    {{ has_programme("'PHFC'", 'days.unit', 'days.delivery_date - 1') }}
    and not {{ is_idle_day_assumed("'PHFC'", 'days.unit', 'days.delivery_date - 1') }} as is_in_phfc_before
from days
inner join {{ ref('day_coefficients') }} as coefficients on days.delivery_date = coefficients.delivery_date
left join offers
    on
        days.unit = offers.unit and days.delivery_date = offers.date
        and (days.process = 'real_time' or offers.process is distinct from 'real_time')
left join {{ ref('programme_days') }} as programmes
    on days.base_programme = programmes.programme and days.delivery_date = programmes.delivery_date
left join running
    on
        days.unit = running.unit and days.delivery_date = running.delivery_date
        and days.base_programme = running.programme
-- Real time takes its own offer before the day-ahead one, and a default offer stands where no other was sent.
qualify row_number() over (
    partition by days.unit, days.delivery_date, days.process
    order by offers.process is distinct from 'real_time', offers.default_offer is true
) = 1

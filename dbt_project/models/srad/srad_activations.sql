-- One row per unit and quarter-hour with demand response energy, beside the upward tertiary prices.
{{ config(materialized='ephemeral') }}

with given as (
    select * from {{ source('inputs', 'other_energy') }}
    where kind = 'srad'
)

select
    energy.unit,
    energy.start_utc,
    15 as minutes,
    energy.energy_mwh as srad_mwh,
    energy.source_file,
    energy.source_row,
    tertiary.direction,
    tertiary.delivery_date,
    tertiary.scheduled_price,
    tertiary.direct_price,
    tertiary.lacks_scheduled or tertiary.lacks_direct as lacks_marginal,
    tertiary.is_scheduled_assumed_absent or tertiary.is_direct_assumed_absent as is_activation_assumed_absent,
    previous_month.* exclude (direction, clock_time),
    coefficients.srad_mean_markup,
    coefficients.srad_energy_penalty,
    calendar.has_srad_penalties
from ({{ by_quarter('given', ['unit', 'source_file', 'source_row']) }}) as energy
inner join {{ ref('calendar') }} as calendar on energy.start_utc = calendar.start_utc
inner join {{ ref('tertiary_quarters') }} as tertiary
    on tertiary.direction = 'up' and energy.start_utc = tertiary.start_utc
inner join {{ ref('service_days') }} as days on days.service = 'srad' and tertiary.delivery_date = days.delivery_date
inner join {{ ref('day_coefficients') }} as coefficients on days.delivery_date = coefficients.delivery_date
left join {{ ref('previous_month_tertiary') }} as previous_month
    on tertiary.direction = previous_month.direction and tertiary.clock_time = previous_month.clock_time
where energy.energy_mwh != 0

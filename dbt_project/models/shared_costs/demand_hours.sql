-- One row per demand unit and hour with an adjustment cost in which it consumed, or may have (P.O. 14.4 §30.3).
-- Its weight is its consumption, and is null where the measure is missing.
{{ config(materialized='ephemeral') }}

select
    hours.*,
    members.unit,
    members.participant,
    members.brp,
    members.is_brp_measured,
    60 as minutes,
    -measures.energy_mwh as weight_mwh,
    measures.uses_telemetry
from {{ ref('adjustment_hours') }} as hours
inner join {{ ref('expected_demand') }} as expected on hours.start_utc = expected.start_utc
inner join {{ ref('calendar') }} as calendar on hours.start_utc = calendar.start_utc
inner join {{ ref('brp_members') }} as members
    on members.kind = 'demand' and expected.unit = members.unit and calendar.delivery_date = members.delivery_date
left join {{ ref('hourly_measures') }} as measures
    on expected.unit = measures.unit and expected.start_utc = measures.start_utc
where measures.energy_mwh < 0 or expected.lacks_measure

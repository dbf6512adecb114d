-- One row per BRP, demand unit and hour in which that unit consumed, or may have (P.O. 14.4 §30.3).
-- Its weight is the BRP's share of that consumption, and is null where the measure is missing.

with hours as (
    select
        expected.* exclude (measure_mwh),
        members.participant,
        members.share,
        {% for flag in meter_flags() -%}
            members.{{ flag }},
        {% endfor -%}
        members.basis = 'estimate' as has_estimated_demand,
        members.is_demand_unmeasured,
        days.is_short,
        days.is_short_assumed,
        -- An hourly meter outranks its quarter-hours.
        coalesce(meters.energy_mwh, expected.measure_mwh) as hour_mwh
    from {{ ref('expected_demand') }} as expected
    inner join {{ ref('calendar') }} as calendar on expected.start_utc = calendar.start_utc
    inner join {{ ref('brp_members') }} as members
        on
            members.kind = 'demand' and expected.brp = members.brp and expected.unit = members.unit
            and calendar.delivery_date = members.delivery_date
    inner join {{ ref('brp_days') }} as days on expected.brp = days.brp and calendar.delivery_date = days.delivery_date
    left join {{ ref('hourly_meters') }} as meters
        on if(expected.follows_programme, null, expected.unit) = meters.unit and expected.start_utc = meters.start_utc
)

select
    *,
    {{ owned('-hour_mwh') }} as weight_mwh
from hours
where weight_mwh > 0 or weight_mwh is null

-- One row per row of summed_meters, with its energy at busbars, and with how it stands to the operator's own measure
-- (P.O. 14.4 Annex II.b). The energy is null where `missing` names what it lacks.

with own as (
    select
        *,
        {% for energy in ['metered', 'raised'] -%}
            if(count({{ energy }}_mwh) over whole_hour = 4, sum({{ energy }}_mwh) over whole_hour, null)
                as hour_{{ energy }}_mwh,
        {% endfor -%}
        {{ hour_of('start_utc') }} as hour_utc
    from {{ ref('summed_meters') }}
    window whole_hour as (partition by unit, minutes, {{ hour_of('start_utc') }})
),

-- Quarter-hours that the operator gives only by the hour are compared as a whole.
paired as (
    select
        own.*,
        same.settled_mwh as period_settled_mwh,
        {% for column in ['minutes', 'settled_mwh', 'metered_mwh', 'source_file', 'source_row'] -%}
            if(same.unit is null, hours.{{ column }}, same.{{ column }}) as their_{{ column }},
        {% endfor -%}
        if(same.unit is null, own.hour_metered_mwh, own.metered_mwh) as compared_metered_mwh,
        if(same.unit is null, own.hour_raised_mwh, own.raised_mwh) as compared_raised_mwh,
        -- Each quarter-hour is rounded to the kWh.
        if(same.minutes = 15, 0.001, 0.002) as leeway_mwh
    from own
    left join {{ ref('operator_measures') }} as same
        on own.unit = same.unit and own.start_utc = same.start_utc and own.minutes = same.minutes
    left join {{ ref('operator_measures') }} as hours
        on hours.minutes = 60 and own.unit = hours.unit and own.hour_utc = hours.start_utc
),

compared as (
    select
        *,
        case when not is_operators then abs(compared_raised_mwh - their_settled_mwh) <= leeway_mwh end as is_at_busbars,
        case when not is_operators then abs(compared_metered_mwh - their_metered_mwh) <= leeway_mwh end
            as is_at_boundary,
        -- `greatest` passes over a comparison that cannot be made.
        greatest(is_at_busbars, is_at_boundary) as agrees
    from paired
),

-- Most of a unit's periods show where its meters are. That also holds in the few periods that differ.
unit_levels as (
    select
        unit,
        case
            when 2 * count(*) filter (where agrees) <= count(agrees) then 'unknown'
            when count(*) filter (where is_at_boundary) > count(*) filter (where is_at_busbars) then 'boundary'
            else 'busbars'
        end as level
    from compared
    group by all
),

decided as (
    select
        compared.*,
        unit_levels.level,
        (
            compared.is_at_boundary
            or compared.raised_mwh is null
            or (unit_levels.level = 'boundary' and not compared.has_tariff and not compared.is_operators)
        ) is true as wants_their_losses,
        case
            when compared.lacks_tariff then compared.period_settled_mwh
            when compared.is_at_boundary and compared.period_settled_mwh is not null then compared.period_settled_mwh
            when wants_their_losses
                then {{ divide_round(
                    times('compared.metered_mwh', 'compared.their_settled_mwh'), 'compared.their_metered_mwh', 3
                ) }}
        end as with_their_losses_mwh
    from compared
    inner join unit_levels on compared.unit = unit_levels.unit
)

select
    unit,
    delivery_date,
    start_utc,
    minutes,
    coalesce(with_their_losses_mwh, raised_mwh) as energy_mwh,
    if(with_their_losses_mwh is null and minutes = 60, quarters_mwh, null) as quarters_mwh,
    surplus_mwh,
    case when energy_mwh is null then if(lacks_tariff, 'tariff', 'loss coefficient') end as missing,
    has_tariff,
    has_tariff and has_no_tariff as is_mixed,
    with_their_losses_mwh is not null as takes_their_losses,
    uses_forecast and not takes_their_losses as uses_forecast,
    has_no_tariff and not is_operators and not takes_their_losses and level != 'busbars' as is_level_unknown,
    agrees is false as differs,
    coalesce(compared_raised_mwh, compared_metered_mwh) as own_mwh,
    their_minutes,
    their_settled_mwh,
    their_source_file,
    their_source_row
from decided

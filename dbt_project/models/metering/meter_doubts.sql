-- One row per demand unit and day with meters: what raising them to busbars takes for granted (P.O. 14.4 Annex II.b).

with raised as (
    select
        unit,
        {% for flag in ['has_tariff', 'takes_their_losses', 'uses_forecast', 'is_mixed', 'is_level_unknown'] -%}
            bool_or({{ flag }}) as {{ flag }},
        {% endfor -%}
        delivery_date
    from {{ ref('raised_meters') }}
    group by all
)

select
    units.unit,
    units.delivery_date,
    raised.has_tariff is true as has_tariff,
    raised.takes_their_losses is true as takes_their_losses,
    raised.uses_forecast is true as uses_forecast,
    raised.is_mixed is true as is_mixed,
    (raised.is_level_unknown is not false and not {{ setting('meters_at_busbars') }}) as is_busbars_assumed
from {{ ref('unit_days') }} as units
semi join {{ ref('meter_days') }} as days on units.unit = days.unit and units.delivery_date = days.delivery_date
left join raised on units.unit = raised.unit and units.delivery_date = raised.delivery_date
where units.kind = 'demand'

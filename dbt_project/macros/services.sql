{# What RR, secondary regulation, demand response, imbalance and the shared costs have in common. #}

{# The rows of `relation`, each beside the published price of `product` in its direction. An hourly row becomes
   four where that hour has quarter-hourly prices; `part` is then 1 to 4, and is otherwise null. #}
{% macro with_published_price(relation, product) -%}
select
    periods.*,
    prices.price as published_price,
    prices.price_minutes,
    prices.price_file,
    prices.price_row
from (
    select
        given.* replace (
            given.start_utc + to_minutes(15 * coalesce(parts.part - 1, 0)) as start_utc,
            if(parts.part is null, given.minutes, 15) as minutes
        ),
        parts.part
    from {{ relation }} as given
    left join (
        select distinct direction, {{ hour_of('start_utc') }} as start_utc, 60 as minutes, unnest([1, 2, 3, 4]) as part
        from {{ ref('balancing_quarter_prices') }}
        where product = '{{ product }}' and price_minutes = 15
    ) as parts
        on given.direction = parts.direction and given.start_utc = parts.start_utc and given.minutes = parts.minutes
) as periods
left join {{ ref('balancing_quarter_prices') }} as prices
    on prices.product = '{{ product }}' and periods.direction = prices.direction and periods.start_utc = prices.start_utc
{%- endmacro %}

{# The rows of one kind of `other_energy` that are not zero, at the resolution of the published prices. #}
{% macro priced_other_energy(kind, product) -%}
{%- set given -%}
(
    select
        * exclude (date, period, price_eur_mwh),
        date as delivery_date,
        price_eur_mwh as row_price,
        if(energy_mwh > 0, 'up', 'down') as direction
    from {{ source('inputs', 'other_energy') }}
    where kind = '{{ kind }}'
)
{%- endset -%}
select *, energy_mwh as assigned_mwh from (
    select * replace (if(part is null, energy_mwh, {{ quarter_share('energy_mwh', 'part') }}) as energy_mwh)
    from ({{ with_published_price(given, product) }})
)
where energy_mwh != 0
{%- endmacro %}

{# The rows of `relation` on the days on which secondary regulation is settled. `unit` becomes the zone's code, and
   `given_unit` keeps the one that the row has. `participant` is null where that code is not known. #}
{% macro booked_to_zone(relation) -%}
select
    given.* replace (coalesce(codes.zone, given.unit) as unit),
    given.unit as given_unit,
    codes.zone_participant as participant,
    codes.zone_brp as brp,
    calendar.has_secondary_penalties,
    calendar.secondary_capacity_minutes
from {{ relation }} as given
inner join {{ ref('calendar') }} as calendar on given.start_utc = calendar.start_utc
inner join {{ ref('service_days') }} as days on days.service = 'secondary' and calendar.delivery_date = days.delivery_date
left join {{ ref('known_codes') }} as codes on given.unit = codes.code and calendar.delivery_date = codes.delivery_date
{%- endmacro %}

{# An owner's part of a unit's energy, to the kWh. `share` is in percent. Most units have one owner, and cost nothing. #}
{% macro owned(energy, share='share') -%}
if({{ share }} = 100, cast({{ energy }} as decimal(18, 3)), {{ to_kwh(times(energy, share) ~ ' * 0.01') }})
{%- endmacro %}

{# The flags of the model meter_doubts. #}
{% macro meter_flags() -%}
{{ return(['has_tariff', 'takes_their_losses', 'uses_forecast', 'is_mixed', 'is_busbars_assumed']) }}
{%- endmacro %}

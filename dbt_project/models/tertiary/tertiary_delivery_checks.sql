-- One row per group and quarter-hour whose delivery is to be checked. At most, all its net energy is charged.
{{ config(materialized='ephemeral') }}
{% set up_price = divide_round('abs(balancing_up_eur) * tertiary_up_penalty', 'balancing_up_mwh') %}
{% set down_price = to_cent(times('tertiary_down_penalty', 'abs(pmd)')) %}

select
    'tertiary' as service,
    'tertiary_non_delivery' as component,
    'tertiary delivery' as item,
    side as detail,
    {{ cited('tertiary_delivery_section') }} as reference,
    unit,
    start_utc,
    minutes,
    missing,
    abs({{ amount_eur('net_balancing_mwh', "if(direction = 'up', " ~ up_price ~ ', ' ~ down_price ~ ')') }})
        as at_stake_eur
from {{ ref('tertiary_shortfalls') }}

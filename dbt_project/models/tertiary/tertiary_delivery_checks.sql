-- One row per group and quarter-hour whose delivery is to be checked. At most, all its net energy is charged.
{{ config(materialized='ephemeral') }}

select
    'tertiary' as service,
    'tertiary_non_delivery' as component,
    'tertiary delivery' as item,
    {{ cited('tertiary_delivery_section') }} as reference,
    unit,
    start_utc,
    minutes,
    missing,
    abs({{ amount_eur('net_balancing_mwh', 'price') }}) as at_stake_eur
from {{ ref('tertiary_shortfalls') }}

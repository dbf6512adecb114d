-- One row per group and quarter-hour whose delivery is to be checked. At most, all its net energy is charged.
{{ config(materialized='ephemeral') }}

select
    'tertiary' as service,
    'tertiary_non_delivery' as component,
    'tertiary delivery' as item,
    if(edition = '2024', 'P.O. 14.4 §8', 'P.O. 14.4 §12') as reference,
    unit,
    start_utc,
    minutes,
    missing,
    abs({{ amount_eur('net_balancing_mwh', 'price') }}) as at_stake_eur
from {{ ref('tertiary_shortfalls') }}

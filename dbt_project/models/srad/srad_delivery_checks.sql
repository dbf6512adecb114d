-- One row per check of demand response, made or not.
{{ config(materialized='ephemeral') }}

select
    'srad' as service,
    'srad_non_delivery' as component,
    'demand response delivery' as item,
    'P.O. 14.4 §9.2' as reference,
    unit,
    start_utc,
    minutes,
    missing,
    {{ amount_eur('srad_mwh', 'abs(' ~ to_cent(times('srad_energy_penalty', 'srad_price')) ~ ')') }} as at_stake_eur
from {{ ref('srad_deliveries') }}

-- One row per priced line that the services call for, and per check of demand response, made or not.
{{ config(materialized='ephemeral') }}

{{ line_checks([
    'rr_lines', 'secondary_energy_lines', 'secondary_capacity_lines', 'secondary_non_delivery_lines',
    'srad_energy_lines', 'srad_capacity_lines', 'imbalance_lines'
]) }}
union all
select
    'srad' as service,
    'srad_non_delivery' as component,
    'demand response delivery' as item,
    'check' as noun,
    'P.O. 14.4 §9.2' as reference,
    unit,
    start_utc,
    minutes,
    if(is_left_out, missing, null) as missing,
    {{ amount_eur('srad_mwh', 'abs(price)') }} as at_stake_eur
from {{ ref('srad_non_delivery_lines') }}

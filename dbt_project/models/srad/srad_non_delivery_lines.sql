-- One row per unit and quarter-hour in which demand response fell short (P.O. 14.4 §9.2).
-- A check that lacks its measure or its PHFC charges nothing.
{{ config(materialized='view') }}

select
    'srad.non_delivery' as rule,
    cast(greatest(-srad_mwh, measure_mwh - phfc_mwh - srad_mwh) as decimal(18, 3)) as quantity,
    {{ to_cent(times('srad_energy_penalty', 'srad_price')) }} as price,
    -- What the line keeps.
    '' as item,
    unit, start_utc, minutes, direction, srad_mwh, measure_mwh, phfc_mwh, srad_energy_penalty, srad_price,
    is_at_mean, previous_month_evidence, previous_days, previous_priced_days, is_activation_assumed_absent,
    uses_telemetry, meter_differs, {{ meter_flags() | join(', ') }}, source_file, source_row
from {{ ref('srad_deliveries') }}
where missing is null and quantity < 0

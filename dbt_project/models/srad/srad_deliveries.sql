-- One row per unit and quarter-hour whose demand response is checked, with its measure and its PHFC.
-- A split hourly meter says nothing of one quarter-hour, so it is no measure here.

with activations as (
    select
        * exclude (rule, item, quantity, price),
        price as srad_price,
        rule = 'srad.energy_mean' as is_at_mean
    from {{ ref('srad_energy_lines') }}
    where has_srad_penalties
),

final_programme as (
    select * from {{ source('inputs', 'schedules') }}
    where programme = 'PHFC' and unit in (select activations.unit from activations)
)

select
    activations.*,
    measures.energy_mwh as measure_mwh,
    coalesce(phfc.energy_mwh, 0) as phfc_mwh,
    measures.source = 'telemetry' as uses_telemetry,
    {% for flag in meter_flags() -%}
        measures.source = 'meter' and doubts.{{ flag }} as {{ flag }},
    {% endfor -%}
    notes.meter_differs,
    case
        when measures.source is null then 'measure'
        when measures.source = 'hourly_meter' then 'quarter-hour measure'
        when not {{ has_programme("'PHFC'", 'activations.unit', 'activations.delivery_date') }} then 'PHFC'
    end as missing
from activations
left join {{ ref('measures') }} as measures
    on activations.unit = measures.unit and activations.start_utc = measures.start_utc
left join ({{ by_quarter('final_programme', ['unit']) }}) as phfc
    on activations.unit = phfc.unit and activations.start_utc = phfc.start_utc
left join {{ ref('meter_doubts') }} as doubts
    on activations.unit = doubts.unit and activations.delivery_date = doubts.delivery_date
left join {{ ref('meter_notes') }} as notes on activations.unit = notes.unit and activations.start_utc = notes.start_utc

-- One row per unit and imbalance period that has a measure (P.O. 14.4 §13.1, Annex II). Unlike in the checks of
-- delivery, a meter comes before telemetry even when it is hourly and has to be split.
{{ config(materialized='ephemeral') }}

with hourly_meters as (
    select * from {{ ref('hourly_meters') }}
    where unit in (select telemetry.unit from {{ source('inputs', 'telemetry_quarters') }} as telemetry)
)

select
    measures.unit,
    measures.start_utc,
    coalesce(split_meters.energy_mwh, measures.energy_mwh) as energy_mwh,
    measures.source = 'telemetry' and split_meters.unit is null as uses_telemetry,
    measures.source = 'hourly_meter' or split_meters.unit is not null as is_split
from {{ ref('measures') }} as measures
semi join {{ ref('imbalance_periods') }} as periods on periods.minutes = 15 and measures.start_utc = periods.start_utc
left join ({{ split_meters('hourly_meters') }}) as split_meters
    on
        measures.source = 'telemetry'
        and measures.unit = split_meters.unit and measures.start_utc = split_meters.start_utc
union all
select
    measures.unit,
    measures.start_utc,
    measures.energy_mwh,
    measures.uses_telemetry,
    false as is_split
from {{ ref('hourly_measures') }} as measures
semi join {{ ref('imbalance_periods') }} as periods on periods.minutes = 60 and measures.start_utc = periods.start_utc

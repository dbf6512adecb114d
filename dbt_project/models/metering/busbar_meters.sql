-- One row per unit and period that has a meter, at busbars. An hour whose losses change within it has `quarters_mwh`.
{{ config(materialized='ephemeral') }}

select
    unit,
    start_utc,
    minutes,
    {{ to_kwh('energy_mwh') }} as energy_mwh,
    null as quarters_mwh
from {{ source('inputs', 'meters') }}
where unit not in (select distinct raised.unit from {{ ref('raised_meters') }} as raised)
union all
select
    unit,
    start_utc,
    minutes,
    energy_mwh,
    quarters_mwh
from {{ ref('raised_meters') }}
where energy_mwh is not null

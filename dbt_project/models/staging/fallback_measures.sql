-- One row per unit and quarter-hour that has no quarter-hour meter: its telemetry, else its hourly meter.
-- P.O. 7.3 §10 lets integrated telemetry stand in for a quarter-hour meter.

with hourly_meters as (
    select * from {{ ref('hourly_meters') }}
),

telemetry as (
    select * from {{ source('inputs', 'telemetry_quarters') }}
    where energy_mwh is not null
),

split_meters as (
    {{ split_meters('hourly_meters') }}
),

candidates as (
    select
        unit,
        start_utc,
        energy_mwh,
        'telemetry' as source
    from telemetry
    union all
    select
        split_meters.unit,
        split_meters.start_utc,
        split_meters.energy_mwh,
        'hourly_meter' as source
    from split_meters
    anti join telemetry on split_meters.unit = telemetry.unit and split_meters.start_utc = telemetry.start_utc
),

-- Narrowed first, or the join would hash every meter.
quarter_meters as (
    select * from {{ ref('busbar_meters') }}
    where minutes = 15 and unit in (select distinct candidates.unit from candidates)
)

select candidates.*
from candidates
anti join quarter_meters using (unit, start_utc)

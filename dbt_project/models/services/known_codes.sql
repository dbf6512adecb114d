-- One row per day and code that an input row may name: a unit's or a regulation zone's.
-- A zone whose units have several participants stands under its own code.
{{ config(materialized='view') }}

with zones as (
    select
        zone,
        delivery_date,
        if(min(participant) = max(participant), min(participant), zone) as participant,
        any_value(brp order by brp) as brp
    from {{ ref('unit_days') }}
    where zone is not null
    group by zone, delivery_date
)

select
    units.unit as code,
    units.delivery_date,
    units.participant,
    units.brp,
    units.zone,
    coalesce(zones.participant, units.participant) as zone_participant,
    coalesce(zones.brp, units.brp) as zone_brp
from {{ ref('unit_days') }} as units
left join zones on units.zone = zones.zone and units.delivery_date = zones.delivery_date
union all
select
    zones.zone as code,
    zones.delivery_date,
    zones.participant,
    zones.brp,
    zones.zone,
    zones.participant as zone_participant,
    zones.brp as zone_brp
from zones
anti join {{ ref('unit_days') }} as units on zones.zone = units.unit and zones.delivery_date = units.delivery_date

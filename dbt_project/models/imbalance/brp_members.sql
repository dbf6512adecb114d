-- One row per unit or regulation zone of a BRP and day, with what the inputs hold of it (P.O. 14.4 §13).
-- Generic units are left out. So is a day on which the BRP has no measure, no PHFC and no assigned energy.

with quarters as (
    select * from {{ ref('imbalance_periods') }}
),

measured as (
    select distinct
        measures.unit,
        quarters.delivery_date
    from {{ ref('measures') }} as measures
    inner join quarters on measures.start_utc = quarters.quarter_utc
),

scheduled as (
    select distinct
        unit,
        delivery_date
    from {{ ref('schedule_days') }}
    where programme = 'PHFC'
),

assigned as (
    select
        balancing.unit,
        quarters.delivery_date,
        bool_or(balancing.balancing_up_mwh != 0 or balancing.balancing_down_mwh != 0 or balancing.srad_mwh != 0)
            as has_balancing
    from {{ ref('balancing_quarters') }} as balancing
    inner join quarters on balancing.start_utc = quarters.quarter_utc
    group by all
),

units as (
    select
        units.unit,
        units.kind,
        units.zone,
        units.brp,
        units.participant,
        units.delivery_date,
        measured.unit is not null as is_measured,
        coalesce(measured.unit, scheduled.unit, assigned.unit) is not null as is_active,
        units.zone is not null or assigned.has_balancing is true as provides_balancing,
        {{ has_programme("'PHFC'", 'units.unit', 'units.delivery_date') }} as has_phfc,
        {{ is_idle_day_assumed("'PHFC'", 'units.unit', 'units.delivery_date') }} as is_idle_day,
        units.unit in (select programmed.unit from {{ ref('programmed_units') }} as programmed) as is_in_a_programme
    from {{ ref('unit_days') }} as units
    semi join quarters on units.delivery_date = quarters.delivery_date
    left join measured on units.unit = measured.unit and units.delivery_date = measured.delivery_date
    left join scheduled on units.unit = scheduled.unit and units.delivery_date = scheduled.delivery_date
    left join assigned on units.unit = assigned.unit and units.delivery_date = assigned.delivery_date
    where units.kind != 'generic'
),

regulating_zones as (
    select distinct
        codes.zone,
        codes.delivery_date
    from {{ source('inputs', 'other_energy') }} as energy
    inner join {{ ref('known_codes') }} as codes on energy.unit = codes.code and energy.date = codes.delivery_date
    where energy.kind = 'secondary'
),

zones as (
    select
        units.zone as unit,
        'zone' as kind,
        units.zone,
        units.brp,
        units.delivery_date,
        -- Where a unit has the same code, the energy under that code is counted once, as the unit's.
        bool_or(units.unit = units.zone) as shares_its_code,
        case
            when count(*) over (partition by units.zone, units.delivery_date) > 1 then 'single BRP of a zone'
            when count(regulating_zones.zone) = 0 then 'secondary energy'
        end as zone_missing
    from units
    left join regulating_zones
        on units.zone = regulating_zones.zone and units.delivery_date = regulating_zones.delivery_date
    group by units.zone, units.brp, units.delivery_date
),

members as (
    select * from units
    union all by name
    select * from zones
)

select
    *,
    bool_or(is_measured) over brp_day as is_brp_measured
from members
window brp_day as (partition by brp, delivery_date)
qualify bool_or(is_active) over brp_day

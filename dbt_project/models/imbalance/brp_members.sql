-- One row per unit or regulation zone of a BRP and day, with what the inputs hold of it (P.O. 14.4 §13).
-- Generic units are left out. So is a day on which the BRP has no measure and no programme.

with quarters as (
    select * from {{ ref('imbalance_periods') }}
),

-- A run's own measure of demand is known only for quarter-hourly imbalances.
days as (
    select distinct
        quarters.delivery_date,
        if(quarters.minutes = 15, runs.demand_basis, 'meter') as demand_basis,
        coefficients.quarter_meters_everywhere = 1 as needs_quarter_meters
    from quarters
    cross join {{ ref('settlement_run') }} as runs
    inner join {{ ref('day_coefficients') }} as coefficients on quarters.delivery_date = coefficients.delivery_date
),

measured as (
    select unit, delivery_date from {{ ref('meter_days') }}
    union
    select
        telemetry.unit,
        quarters.delivery_date
    from {{ source('inputs', 'telemetry_quarters') }} as telemetry
    inner join quarters on telemetry.start_utc = quarters.quarter_utc
    where telemetry.energy_mwh is not null
),

scheduled as (
    select
        unit,
        delivery_date,
        bool_or(programme = 'PHFC') as has_phfc_row
    from {{ ref('schedule_days') }}
    group by all
),

programmed as (
    select distinct unit from scheduled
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

owners as (
    select
        unit,
        kind,
        brp,
        delivery_date,
        zone,
        if(min(participant) = max(participant), min(participant), brp) as participant,
        sum(share) as share
    from {{ ref('owner_days') }}
    where kind != 'generic'
    group by unit, kind, zone, brp, delivery_date
),

units as (
    select
        owners.*,
        if(owners.kind = 'demand', days.demand_basis, 'meter') as basis,
        measured.unit is not null as is_measured,
        coalesce(measured.unit, scheduled.unit) is not null as is_active,
        days.needs_quarter_meters or owners.zone is not null or assigned.has_balancing is true as needs_quarter_meter,
        {{ has_programme("'PHFC'", 'owners.unit', 'owners.delivery_date') }} as has_phfc,
        scheduled.has_phfc_row is not true and whole_system.delivery_date is null as is_idle_day,
        programmed.unit is not null as is_in_a_programme,
        {% for flag in meter_flags() -%}
            basis != 'estimate' and doubts.{{ flag }} is true as {{ flag }},
        {% endfor -%}
        owners.kind = 'demand' and basis != 'estimate' and is_in_a_programme and not is_measured
            as is_demand_unmeasured,
        not is_in_a_programme and not is_measured as is_unseen
    from owners
    inner join days on owners.delivery_date = days.delivery_date
    left join measured on owners.unit = measured.unit and owners.delivery_date = measured.delivery_date
    left join scheduled on owners.unit = scheduled.unit and owners.delivery_date = scheduled.delivery_date
    left join programmed on owners.unit = programmed.unit
    left join assigned on owners.unit = assigned.unit and owners.delivery_date = assigned.delivery_date
    left join {{ ref('meter_doubts') }} as doubts
        on owners.unit = doubts.unit and owners.delivery_date = doubts.delivery_date
    left join {{ ref('programme_days') }} as whole_system
        on
            whole_system.programme = 'PHFC' and whole_system.is_whole_system
            and owners.delivery_date = whole_system.delivery_date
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
        100 as share,
        bool_or(units.is_measured) as is_measured,
        -- Where a unit has the same code, the energy under that code is counted once, as the unit's.
        bool_or(units.unit = units.zone) as shares_its_code,
        if(count(regulating_zones.zone) = 0, 'secondary energy', null) as zone_missing
    from units
    left join regulating_zones
        on units.zone = regulating_zones.zone and units.delivery_date = regulating_zones.delivery_date
    where units.zone is not null
    group by units.zone, units.brp, units.delivery_date
),

members as (
    select * from units
    union all by name
    select * from zones
)

select * from members
qualify bool_or(is_active) over (partition by brp, delivery_date)

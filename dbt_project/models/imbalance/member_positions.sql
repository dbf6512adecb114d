-- One row per unit or zone of a BRP and imbalance period: its measure, and the position that it had to keep
-- (P.O. 14.4 §13.1 to §13.3). `missing` names what leaves its imbalance unknown.
{{ config(tags=['by_days']) }}

with periods as (
    select * from {{ ref('imbalance_periods') }}
),

final_programme as not materialized (
    select * from {{ source('inputs', 'schedules') }}
    where programme = 'PHFC'
),

-- There can be millions of quarter-hours, so only hours are grouped.
phfc as (
    select quarters.*
    from ({{ by_quarter('final_programme', ['unit']) }}) as quarters
    semi join periods on periods.minutes = 15 and quarters.start_utc = periods.start_utc
    union all
    select
        final_programme.unit,
        periods.start_utc,
        cast(sum(final_programme.energy_mwh) as decimal(18, 3)) as energy_mwh
    from final_programme
    inner join periods on periods.minutes = 60 and final_programme.start_utc = periods.quarter_utc
    group by all
),

day_periods as (
    select
        delivery_date,
        list(start_utc) as starts_utc
    from periods
    where opens_period
    group by all
),

-- A zone has no measure and no programme of its own, and no energy where a unit has its code.
member_days as (
    select
        *,
        kind = 'zone' as is_zone,
        kind = 'demand' as is_demand,
        kind in ('import', 'export') as crosses_a_border,
        if(is_zone, null, unit) as own_code,
        if(shares_its_code, null, unit) as energy_code
    from {{ ref('brp_members') }}
    inner join day_periods using (delivery_date)
    order by brp, unit, delivery_date
),

-- Unlike a join, a list leaves each member's periods together, so the rows of one BRP are quick to match and add up.
members as (
    select
        * exclude (starts_utc),
        unnest(starts_utc) as start_utc
    from member_days
),

positions as (
    select
        members.*,
        measures.energy_mwh as given_mwh,
        measures.uses_telemetry,
        measures.is_split,
        coalesce(phfc.energy_mwh, 0) as phfc_mwh,
        coalesce(assigned.assigned_mwh, 0) as assigned_mwh
    from members
    left join {{ ref('imbalance_measures') }} as measures
        on members.own_code = measures.unit and members.start_utc = measures.start_utc
    left join phfc on members.own_code = phfc.unit and members.start_utc = phfc.start_utc
    left join {{ ref('assigned_energies') }} as assigned
        on members.energy_code = assigned.unit and members.start_utc = assigned.start_utc
),

compared as (
    select
        *,
        cast(phfc_mwh + assigned_mwh as decimal(18, 3)) as position_mwh,
        case
            when is_zone then 0
            when is_measured then given_mwh
            -- The measure of an exchange across a border is its programme.
            when crosses_a_border then position_mwh
            when position_mwh = 0 and (has_phfc or not is_in_a_programme) then 0
        end as measure_mwh
    from positions
)

select
    brp,
    unit,
    is_zone,
    is_demand,
    zone,
    start_utc,
    measure_mwh,
    phfc_mwh,
    cast(measure_mwh - position_mwh as decimal(18, 3)) as imbalance_mwh,
    uses_telemetry is true as uses_telemetry,
    (is_split and provides_balancing) is true as uses_split_meter,
    not crosses_a_border and is_measured is false as is_taken_as_stopped,
    (is_idle_day and given_mwh != 0) is true as is_idle_assumed,
    case
        when measure_mwh is null then 'measure'
        when is_measured and not has_phfc then 'PHFC'
        else zone_missing
    end as missing
from compared

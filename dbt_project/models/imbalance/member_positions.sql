-- One row per unit or zone of a BRP and imbalance period: its measure, and the position that it had to keep
-- (P.O. 14.4 §13.1 to §13.3). `missing` names what leaves its imbalance unknown.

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

-- An early run scales each programme of demand by all the estimates over all the programmes (Annex II.c).
balances as (
    select
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc,
        -abs(programme_mwh) as all_programmes_mwh,
        all_programmes_mwh - balance_mwh as all_estimates_mwh
    from {{ source('inputs', 'demand_balance') }}
    where programme_mwh != 0
),

-- A zone has no measure and no programme of its own, and no energy where a unit has its code.
member_days as (
    select
        members.*,
        day_periods.starts_utc,
        members.kind = 'zone' as is_zone,
        members.kind = 'demand' as is_demand,
        members.kind in ('import', 'export') as crosses_a_border,
        is_demand and members.basis = 'estimate' as is_estimated,
        is_estimated or (is_demand and (not members.is_measured or months.is_short is true)) as follows_programme,
        if(is_zone, null, members.unit) as own_code,
        if(members.shares_its_code, null, members.unit) as energy_code
    from {{ ref('brp_members') }} as members
    inner join day_periods on members.delivery_date = day_periods.delivery_date
    left join {{ ref('demand_months') }} as months on members.brp = months.brp
    order by members.brp, members.unit, members.delivery_date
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
        notes.* exclude (unit, start_utc),
        balances.* exclude (quarter_utc),
        coalesce(phfc.energy_mwh, 0) as phfc_mwh,
        coalesce(assigned.assigned_mwh, 0) as assigned_mwh
    from members
    left join {{ ref('imbalance_measures') }} as measures
        on members.own_code = measures.unit and members.start_utc = measures.start_utc
    left join phfc on members.own_code = phfc.unit and members.start_utc = phfc.start_utc
    left join {{ ref('assigned_energies') }} as assigned
        on members.energy_code = assigned.unit and members.start_utc = assigned.start_utc
    left join {{ ref('member_notes') }} as notes
        on members.own_code = notes.unit and members.start_utc = notes.start_utc
    left join balances on members.start_utc = balances.quarter_utc
),

compared as (
    select
        *,
        cast(phfc_mwh + assigned_mwh as decimal(18, 3)) as position_mwh,
        has_phfc or (is_unseen and position_mwh = 0) as is_position_known,
        (
            given_mwh is null and meter_missing is null and position_mwh = 0 and is_position_known
            and not (is_zone or follows_programme or (crosses_a_border and not is_measured))
        ) as is_stopped,
        cast(case
            when is_zone then if(is_measured or position_mwh = 0, 0, null)
            when follows_programme and not is_position_known then null
            when is_estimated and all_programmes_mwh is not null
                then {{ divide_round(times('position_mwh', 'all_estimates_mwh'), 'all_programmes_mwh', 3) }}
            when follows_programme then position_mwh
            when is_stopped then 0
            when is_measured then given_mwh
            -- The measure of an exchange across a border is its programme, and an export's losses.
            when crosses_a_border then position_mwh + coalesce(losses_mwh, 0)
        end as decimal(18, 3)) as measure_mwh
    from positions
)

select
    brp,
    unit,
    share,
    is_zone,
    is_demand,
    zone,
    start_utc,
    measure_mwh,
    {{ owned('phfc_mwh') }} as phfc_mwh,
    {{ owned('measure_mwh - position_mwh + coalesce(surplus_mwh, 0)') }} as imbalance_mwh,
    follows_programme,
    is_stopped and not is_unseen as is_taken_as_stopped,
    is_estimated and all_programmes_mwh is null as lacks_balance,
    (uses_telemetry and not follows_programme) is true as uses_telemetry,
    (is_split and needs_quarter_meter and not follows_programme) is true as uses_split_meter,
    (meter_differs and not is_estimated) is true as meter_differs,
    (is_idle_day and (given_mwh != 0 or (is_estimated and not is_unseen))) is true as is_idle_assumed,
    case
        when measure_mwh is null then if(follows_programme, 'PHFC', coalesce(meter_missing, 'measure'))
        when is_measured and not has_phfc then 'PHFC'
        else zone_missing
    end as missing
from compared

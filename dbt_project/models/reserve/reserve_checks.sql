-- One row per unit and hour with reserve assigned, and the power that it provided (P.O. 3.9 §7, §8.1).
{{ config(tags=['stored']) }}

with assigned as (
    select
        unit,
        date as delivery_date,
        start_utc,
        cast(sum(assigned_mw) as decimal(18, 3)) as assigned_mw,
        cast(sum(provided_mw) as decimal(18, 3)) as reported_mw,
        count(provided_mw) between 1 and count(*) - 1 as is_partly_reported
    from {{ source('inputs', 'reserve_assignments') }}
    group by all
    having sum(assigned_mw) > 0
),

programmes as (
    select
        unit,
        {{ hour_of('start_utc') }} as start_utc,
        sum(energy_mwh) as pdvp_mwh
    from {{ source('inputs', 'schedules') }}
    where programme = 'PDVP' and unit in (select assigned.unit from assigned)
    group by all
),

outages as (
    select
        assigned.unit,
        assigned.start_utc,
        min(spans.available_mw) as available_mw
    from assigned
    inner join {{ source('inputs', 'unavailability') }} as spans
        on
            assigned.unit = spans.unit
            and assigned.start_utc < spans.to_time
            and assigned.start_utc + interval 1 hour > spans.from_time
    group by all
),

facts as (
    select
        assigned.*,
        measures.energy_mwh as measure_mwh,
        measures.uses_telemetry,
        coalesce(units.fast_start, false) as fast_start,
        units.fast_start is not null as is_fast_start_given,
        least(units.max_mw, outages.available_mw) as available_mw,
        if(
            {{ has_programme("'PDVP'", 'assigned.unit', 'assigned.delivery_date') }},
            coalesce(programmes.pdvp_mwh, 0), null
        ) as pdvp_mwh,
        {{ is_idle_day_assumed("'PDVP'", 'assigned.unit', 'assigned.delivery_date') }} as is_idle_assumed,
        case
            when assigned.reported_mw is not null then 'reported'
            when units.fast_start or measures.energy_mwh > 0 then 'headroom'
            when measures.energy_mwh <= 0 then 'stopped'
        end as branch
    from assigned
    left join
        {{ ref('unit_days') }} as units
        on assigned.unit = units.unit and assigned.delivery_date = units.delivery_date
    left join
        {{ ref('hourly_measures') }} as measures
        on assigned.unit = measures.unit and assigned.start_utc = measures.start_utc
    left join programmes on assigned.unit = programmes.unit and assigned.start_utc = programmes.start_utc
    left join outages on assigned.unit = outages.unit and assigned.start_utc = outages.start_utc
)

select
    *,
    case
        when branch is null then 'measure'
        when branch = 'headroom' and pdvp_mwh is null then 'PDVP'
        when branch = 'headroom' and available_mw is null then 'max_mw'
    end as lacks,
    cast(case
        when lacks is not null then null
        when branch = 'reported' then least(assigned_mw, reported_mw)
        when branch = 'headroom' then least(assigned_mw, greatest(0, available_mw - pdvp_mwh))
        else 0
    end as decimal(18, 3)) as provided_mw,
    -- P.O. 3.9 §3: what the unit must keep on offer. It moves no money.
    cast(assigned_mw + if(
        delivery_date < (select min(editions.valid_from) from {{ ref('editions') }} as editions), 0, pdvp_mwh
    ) as decimal(18, 3)) as committed_mw
from facts

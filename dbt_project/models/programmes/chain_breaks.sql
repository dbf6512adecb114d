-- One row per period in which programmes that must add up do not (P.O. 3.1 §4, §5.3, §9, §10).
-- Absent rows count as zero here, so that a hole marks the lines too. `chain_checks` tells holes from breaches.
{{ config(materialized='ephemeral') }}

with link_parts as (
    {{ chain_links() }}
),

linked as (
    select
        watched.unit,
        link_parts.later as programme,
        watched.start_utc,
        watched.minutes,
        link_parts.factor * watched.energy_mwh as energy_mwh
    from {{ ref('watched_schedules') }} as watched
    inner join
        link_parts
        on watched.programme = link_parts.programme and watched.delivery_date = link_parts.delivery_date
    where watched.is_suspect
),

traded as (
    select * from {{ ref('intraday_trades') }}
    where delivery_date in (
        select days.delivery_date from {{ ref('programme_days') }} as days
        where days.programme in ('PDVP', 'PHFC')
        group by days.delivery_date
        having count(*) = 2
    )
),

intraday as (
    select
        unit,
        'PHFC' as programme,
        start_utc,
        minutes,
        if(watched.programme = 'PHFC', energy_mwh, -energy_mwh) as energy_mwh
    from {{ ref('watched_schedules') }} as watched
    semi join traded using (unit, delivery_date)
    where watched.programme in ('PDVP', 'PHFC')
    union all
    select
        unit,
        'PHFC' as programme,
        start_utc,
        minutes,
        -energy_mwh as energy_mwh
    from traded
),

every_link as (
    select * from linked
    union all
    select * from intraday
),

generic_programmes as (
    select
        units.participant as unit,
        schedules.programme,
        schedules.start_utc,
        schedules.minutes,
        schedules.energy_mwh
    from {{ source('inputs', 'schedules') }} as schedules
    inner join {{ ref('unit_days') }} as units on schedules.unit = units.unit and schedules.date = units.delivery_date
    where units.kind = 'generic' and schedules.programme = 'PDBF' and units.delivery_date >= {{ setting('first_day') }}
),

-- One party's redispatches need not balance; the system's must.
both_phases as (
    select * from {{ ref('programme_steps') }}
    where step = 'day_ahead' and {{ setting('scope') }} = 'system'
)

select
    *,
    case programme when 'PDVP' then 'chain_pdvp' when 'PHFC' then 'chain_phfc' else 'chain_p48' end as check_id
from ({{ net_beyond_rounding('every_link', ['unit', 'programme']) }})
union all by name
select
    *,
    'generic_not_zero' as check_id
from ({{ net_beyond_rounding('generic_programmes', ['unit', 'programme']) }})
union all by name
select
    *,
    'phases_unbalanced' as check_id
from ({{ net_beyond_rounding('both_phases', []) }})

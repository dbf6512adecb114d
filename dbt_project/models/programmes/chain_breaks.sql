-- One row per period in which programmes that must add up do not (P.O. 3.1 §4.2, §5.3, §9).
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
    if(programme = 'PDVP', 'chain_pdvp', 'chain_p48') as check_id
from ({{ net_beyond_rounding('linked', ['unit', 'programme']) }})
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

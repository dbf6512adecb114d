-- One row per period in which programmes do not add up, with the absent inputs that could account for it.
{{ config(materialized='ephemeral') }}

with inputs as (
    select * from {{ ref('held_inputs') }}
),

-- A participant's generic units need the PDBF of each, and the two phases those of the whole system.
needed_of as (
    select
        'unit' as whose,
        unit,
        delivery_date,
        held
    from inputs
    union all
    select
        'participant' as whose,
        units.participant as unit,
        units.delivery_date,
        if(bool_and(list_contains(inputs.held, 'PDBF')), ['PDBF'], []) as held
    from {{ ref('unit_days') }} as units
    inner join inputs on units.unit = inputs.unit and units.delivery_date = inputs.delivery_date
    where units.kind = 'generic'
    group by units.participant, units.delivery_date
    union all
    select
        'system' as whose,
        null as unit,
        delivery_date,
        list(distinct kind) as held
    from {{ ref('programme_steps') }}
    where step = 'day_ahead'
    group by delivery_date
),

breaks as (
    select
        breaks.*,
        calendar.delivery_date,
        case breaks.check_id
            when 'generic_not_zero' then 'participant'
            when 'phases_unbalanced' then 'system'
            else 'unit'
        end as whose,
        case breaks.check_id
            when 'chain_pdvp' then ['PDBF', 'PDVP']
            when 'chain_phfc' then ['PDVP', 'PHFC']
            when 'chain_p48' then ['PHFC', breaks.programme]
            when 'generic_not_zero' then ['PDBF']
        end as needed_programmes,
        case
            when breaks.check_id in ('chain_pdvp', 'phases_unbalanced') then ['phase_1', 'phase_2']
            when breaks.check_id = 'chain_p48' then {{ operation_kinds() }}
        end as needed_energies
    from {{ ref('chain_breaks') }} as breaks
    inner join {{ ref('calendar') }} as calendar on breaks.start_utc = calendar.start_utc
)

select
    breaks.check_id,
    breaks.unit,
    breaks.programme,
    breaks.start_utc,
    breaks.minutes,
    broken.source_file,
    broken.source_row,
    {{ not_held('breaks.needed_programmes', 'needed_of.held') }} as missing_programmes,
    coalesce(missing_programmes, {{ not_held('breaks.needed_energies', 'needed_of.held') }}) as missing,
    if(missing_programmes is null, breaks.size_mwh, null) as size_mwh
from breaks
left join needed_of
    on
        breaks.whose = needed_of.whose and breaks.unit is not distinct from needed_of.unit
        and breaks.delivery_date = needed_of.delivery_date
left join {{ ref('watched_schedules') }} as broken
    on
        breaks.whose = 'unit' and breaks.unit = broken.unit and breaks.programme = broken.programme
        and breaks.start_utc = broken.start_utc and breaks.minutes = broken.minutes

-- One row per non-delivery line of the ledger, and unit and quarter-hour that may have caused it.
-- `blame` is the sign of the deviations that share a group's line; a unit's own line is spread evenly.
{{ config(materialized='ephemeral') }}

with penalties as (
    select
        line_id,
        component,
        unit,
        item,
        start_utc,
        minutes,
        direction,
        amount_eur
    from {{ ref('priced_lines') }}
    where component like '%\_non\_delivery' escape '\'
),

group_penalties as (
    select
        penalties.*,
        checks.members,
        checks.delivery_date,
        if(penalties.direction = 'up', -1, 1) as blame
    from penalties
    inner join {{ ref('tertiary_checks') }} as checks
        on
            penalties.unit = checks.group_code
            and penalties.item = checks.side
            and penalties.start_utc = checks.start_utc
    where penalties.component = 'tertiary_non_delivery'
),

-- The operator measures a zone's secondary failures as a whole, so they are spread evenly over its units.
own_penalties as (
    select penalties.* replace (coalesce(units.unit, penalties.unit) as unit)
    from penalties
    inner join {{ ref('calendar') }} as calendar on penalties.start_utc = calendar.start_utc
    left join {{ ref('unit_days') }} as units
        on
            penalties.component = 'secondary_non_delivery' and penalties.unit = units.zone
            and calendar.delivery_date = units.delivery_date
    where penalties.component != 'tertiary_non_delivery'
)

select
    line_id,
    amount_eur,
    unit,
    unnest(range(start_utc, start_utc + to_minutes(minutes), interval 15 minute)) as start_utc,
    0 as blame
from own_penalties
union all
select
    line_id,
    amount_eur,
    unnest(members) as unit,
    start_utc,
    blame
from group_penalties
union all
select
    group_penalties.line_id,
    group_penalties.amount_eur,
    units.unit,
    group_penalties.start_utc,
    group_penalties.blame
from group_penalties
inner join {{ ref('unit_days') }} as units
    on group_penalties.unit = units.zone and group_penalties.delivery_date = units.delivery_date
where group_penalties.item = 'zone'

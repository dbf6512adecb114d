-- One row per owner, unit and ledger line that has several owners. The parts of a line add up to it exactly.
-- A line that has no rows here, nor in `netted_parts`, belongs whole to its `participant`.
{{ config(materialized='view', tags=['stored']) }}

with owners as (
    select * from {{ ref('unit_owners') }}
),

lines as (
    select
        line_id, service, component, brp, participant, delivery_date, start_utc, quantity, price, amount_eur,
        -- A zone's line comes from a row that names the zone or one of its units.
        if(service = 'secondary', split_part(item, '|', 1), unit) as holder
    from {{ ref('ledger') }}
    where
        component not in {{ brp_components() }} and (
            service = 'secondary' or component = 'tertiary_non_delivery'
            or unit in (select owners.unit from owners where owners.share < 100)
        )
),

-- A group's penalty falls on the units that fell short.
holders as (
    select
        lines.* replace (parts.unit as holder, parts.part_eur as amount_eur, null as quantity),
        'shortfall' as basis
    from lines
    inner join {{ ref('penalty_parts') }} as parts on lines.line_id = parts.line_id
    where lines.component = 'tertiary_non_delivery'
    union all by name
    select
        *,
        'share' as basis
    from lines
    where component != 'tertiary_non_delivery'
),

weights as (
    select
        holders.* exclude (participant),
        holders.participant as booked_to,
        owners.unit,
        owners.participant,
        owners.share as weight
    from holders
    inner join owners on holders.holder = owners.unit and holders.delivery_date = owners.delivery_date
    -- Each BRP has a line of its own for its share of this cost.
    where holders.component != 'adjustment_cost' or holders.brp = owners.brp
    union all by name
    select
        holders.* exclude (participant) replace ('zone' as basis),
        holders.participant as booked_to,
        owners.unit,
        owners.participant,
        owners.zone_weight as weight
    from holders
    inner join owners on holders.holder = owners.zone and holders.delivery_date = owners.delivery_date
    anti join owners as units on holders.holder = units.unit and holders.delivery_date = units.delivery_date
),

parts as (
    select * from ({{ running_parts('weights', 'weight', 'line_id, holder', 'unit, participant') }})
    qualify bool_or(participant != booked_to) over (partition by line_id)
)

select
    line_id,
    component,
    start_utc,
    unit,
    participant,
    basis,
    {{ divide_round(times('quantity', 'weight'), 'all_weight', 3) }} as quantity,
    price,
    part_eur as amount_eur
from parts
union all by name
select * from {{ ref('brp_line_parts') }}

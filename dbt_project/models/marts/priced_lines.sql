-- One row per ledger line that has a quantity and a price. The one place where they become an amount.

with lines as (
    select
        * exclude (row_id, part, fallback, row_minutes),
        'redispatch' as component,
        'MWh' as quantity_unit
    from {{ ref('redispatch_lines') }}
    union all by name
    select * exclude (row_id) from {{ ref('surcharge_lines') }}
    union all by name
    select * from {{ ref('start_up_lines') }}
    union all by name
    select * from {{ ref('redispatch_non_delivery_lines') }}
    union all by name
    select * from {{ ref('tertiary_lines') }}
    union all by name
    select * from {{ ref('tertiary_non_delivery_lines') }}
    union all by name
    select * from {{ ref('reserve_lines') }}
),

owned as (
    select
        lines.* exclude (participant, brp, price, gap),
        coalesce(lines.participant, units.participant) as owner,
        coalesce(lines.brp, units.brp) as brp,
        -- A unit's kind decides its KBO and its delivery checks, so nothing of an unknown unit is final.
        if(owner is null, null, lines.price) as known_price,
        if(owner is null, concat('no row of the units table holds for ', lines.unit), lines.gap) as gap
    from lines
    inner join {{ ref('calendar') }} as calendar on lines.start_utc = calendar.start_utc
    left join
        {{ ref('unit_days') }} as units
        on lines.unit = units.unit and calendar.delivery_date = units.delivery_date
)

select
    * exclude (owner, known_price),
    owner as participant,
    known_price as price,
    {{ amount_eur('quantity', 'known_price') }} as amount_eur,
    case
        when component like 'tertiary%' then 'tertiary'
        when component like 'reserve%' then 'reserve'
        else 'constraints'
    end as service
from owned

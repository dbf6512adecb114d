-- One row per ledger line that has a quantity and a price. The one place where they become an amount.

with lines as (
    {{ traced('lines') }}
),

owned as (
    select
        lines.* exclude (participant, brp, price, gap, gap_es),
        coalesce(lines.participant, units.participant) as owner,
        coalesce(lines.brp, units.brp) as brp,
        -- A unit's kind decides its KBO and its delivery checks, so nothing of an unknown unit is final.
        if(owner is null or lines.quantity is null, null, lines.price) as known_price,
        if(owner is null, concat('no row of the units table holds for ', lines.unit), lines.gap) as gap,
        if(owner is null, concat('ninguna fila de la tabla de unidades es válida para ', lines.unit), lines.gap_es)
            as gap_es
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
    {{ amount_eur('quantity', 'known_price') }} as amount_eur
from owned

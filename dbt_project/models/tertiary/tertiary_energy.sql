-- One row per activation and quarter-hour in which it delivers, from the previous month on (P.O. 7.3 §7).
-- A direct activation runs from its start minute (q0) to the end of the next quarter-hour (q1).

with activations as (
    select
        *,
        if(direction = 'up', power_mw, -power_mw) as signed_mw,
        -- Tells apart a unit's activations of one period without naming their price, which may be corrected.
        concat_ws(
            '|', kind, direction, coalesce(start_minute, -1), coalesce(offer_id, ''), coalesce(block, -1),
            row_number() over (
                partition by unit, start_utc, kind, direction, start_minute, quarter, offer_id, block
                order by price_eur_mwh
            )
        ) as activation_key
    from {{ source('inputs', 'tertiary_activations') }}
    where coalesce(power_mw, energy_mwh) != 0
),

deliveries as (
    select
        * exclude (start_utc, quarter, energy_mwh),
        start_utc as row_start_utc,
        start_utc,
        case when kind != 'direct' then null when power_mw is null then quarter else 'q0' end as quarter,
        case
            when power_mw is null then energy_mwh
            when kind = 'direct' then {{ divide_round('signed_mw * (15 - start_minute)', '60', 3) }}
            else {{ quarter_of('signed_mw') }}
        end as energy_mwh
    from activations
    union all
    select
        * exclude (start_utc, quarter, energy_mwh),
        start_utc as row_start_utc,
        start_utc + interval 15 minute as start_utc,
        'q1' as quarter,
        {{ quarter_of('signed_mw') }} as energy_mwh
    from activations
    where kind = 'direct' and power_mw is not null
)

select
    deliveries.* exclude (date, period, minutes, price_eur_mwh),
    deliveries.price_eur_mwh as offer_price,
    calendar.delivery_date,
    calendar.quarter as period,
    calendar.in_month
from deliveries
inner join {{ ref('calendar') }} as calendar on deliveries.start_utc = calendar.start_utc

-- The month's redispatches, each with the method by which Annex I prices its code, and its published price.
-- The real-time rows of the day before the month are here too, to tell which starts that month has paid.

with methods as (
    select distinct
        code,
        delivery_date,
        units,
        method
    from {{ ref('annex_rows') }}
    where method != 'kbo'
),

coded as (
    select
        redispatches.* exclude (date, price_eur_mwh),
        redispatches.date as delivery_date,
        redispatches.price_eur_mwh as own_price,
        calendar.hour_start_utc,
        calendar.edition,
        calendar.has_complex_price,
        calendar.has_turbine_prices,
        calendar.is_downward_checked,
        calendar.in_month,
        if(redispatches.energy_mwh > 0, 'up', 'down') as direction,
        coalesce(codes.process, 'other') as process,
        codes.block_order,
        units.kind,
        units.is_sale,
        coalesce(methods.method, if(codes.process = 'other', 'unsettled', 'published')) as method
    from {{ source('inputs', 'redispatches') }} as redispatches
    inner join {{ ref('calendar') }} as calendar on redispatches.start_utc = calendar.start_utc
    left join {{ ref('redispatch_codes') }} as codes on redispatches.code = codes.code
    left join {{ ref('unit_days') }} as units
        on redispatches.unit = units.unit and redispatches.date = units.delivery_date
    left join methods
        on
            redispatches.code = methods.code and redispatches.date = methods.delivery_date
            and methods.units in ('any', if(not units.is_sale, 'purchase', 'sale'))
    where (calendar.in_month or redispatches.code = 'UPOTROR') and redispatches.energy_mwh != 0
)

select
    coded.* exclude (own_price),
    -- Depends on the row's key alone, so neither the order of rows nor their files can change a ledger.
    concat_ws(
        '|', coded.code, coded.direction, coded.minutes,
        coalesce(coded.reason, ''), coalesce(coded.calculation, ''), coalesce(coded.session, 0)
    ) as row_key,
    dense_rank() over (order by coded.unit, coded.start_utc, row_key) as row_id,
    -- Where either side does not say the calculation, a price serves only if it is the only one.
    coalesce(coded.calculation, '') = coalesce(shared.calculation, '') as is_same_calculation,
    coded.own_price is null and (is_same_calculation or count(*) over candidates = 1) as takes_shared_price,
    if(takes_shared_price, shared.price_eur_mwh, coded.own_price) as published_price,
    case when takes_shared_price then shared.source_file end as price_file,
    case when takes_shared_price then shared.source_row end as price_row,
    case when takes_shared_price then shared.start_utc end as price_start_utc
from coded
left join {{ source('inputs', 'redispatch_prices') }} as shared
    on
        coded.unit = shared.unit and coded.code = shared.code and coded.direction = shared.direction
        and coded.hour_start_utc = {{ hour_of('shared.start_utc') }}
        and coalesce(coded.calculation = shared.calculation, true)
        and (shared.minutes = 60 or (coded.minutes = 15 and coded.start_utc = shared.start_utc))
window candidates as (partition by coded.unit, coded.start_utc, row_key)
qualify row_number() over (candidates order by is_same_calculation desc) = 1

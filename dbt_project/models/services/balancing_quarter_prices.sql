-- One row per product, direction and quarter-hour that has a published price. An hourly price holds in its four
-- quarter-hours. A price for one direction outranks a price for both.

with directed as (
    select
        * exclude (direction),
        direction is null as is_for_both,
        unnest(if(direction is null, ['up', 'down'], [direction])) as side
    from {{ source('inputs', 'balancing_prices') }}
),

quarters as (
    select
        *,
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc
    from directed
)

select
    product,
    side as direction,
    quarter_utc as start_utc,
    price,
    minutes as price_minutes,
    source_file as price_file,
    source_row as price_row
from quarters
qualify row_number() over (partition by product, side, quarter_utc order by is_for_both) = 1

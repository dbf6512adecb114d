-- Energy whose price the inputs cannot work out. It takes the published price, and without one is a gap.

select
    *,
    'published' as rule,
    published_price as price,
    'published' as price_source
from {{ ref('redispatch_remainders') }}
where priced_by = 'published_price'

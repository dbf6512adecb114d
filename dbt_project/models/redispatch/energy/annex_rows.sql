-- The price table of P.O. 3.2 Annex I.1, with its lists of codes and editions spelled out.

with by_code as (
    select
        *,
        unnest(string_split(codes, ' ')) as code
    from {{ ref('annex_prices') }}
)

select
    * exclude (codes, editions),
    unnest(string_split(editions, ' ')) as edition
from by_code

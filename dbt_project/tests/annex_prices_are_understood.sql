-- The models read only some cells of each row of annex_prices. An edit to any other cell must stop the run,
-- or it would be ignored in silence.

with annex as (
    select * from {{ ref('annex_rows') }}
),

rows_that_apply as (
    select
        annex.code,
        annex.delivery_date,
        count(*) filter (
            where annex.units in ('any', sides.side) and annex.pmd_sign in ('any', signs.pmd_sign)
        ) as row_count
    from annex
    cross join (values ('sale'), ('purchase')) as sides (side)
    cross join (values ('negative'), ('not_negative')) as signs (pmd_sign)
    where annex.method != 'kbo'
    group by annex.code, annex.delivery_date, sides.side, signs.pmd_sign
)

select
    code,
    delivery_date,
    'exactly one row must price each kind of unit at each sign of PMD' as fault
from rows_that_apply
where row_count != 1
union all
select
    code,
    delivery_date,
    'an offer is paid at its own price, whatever the sign of PMD' as fault
from annex
where
    method in ('offer', 'tertiary_offer')
    and (pmd_sign, coefficient, base_price) is distinct from ('any', null, 'offer')
union all
select
    code,
    delivery_date,
    'only pumping units pay kbo, and it multiplies PMD' as fault
from annex
where
    (method = 'kbo' or units = 'pumping')
    and (method, units, coefficient, base_price) is distinct from ('kbo', 'pumping', 'kbo', 'pmd')

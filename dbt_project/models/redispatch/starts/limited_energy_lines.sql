-- The market programme that a real-time limit holds up is paid the complex price, less the intraday price that it
-- has earned already, for which PMD stands in (P.O. 14.4 of 2015 §7.1.2.2).

select
    * exclude (process),
    'real_time.limited' as rule,
    'real_time' as item,
    'UPOTROR' as code,
    'up' as direction,
    limited_phfc_mwh as quantity,
    cast(complex_price - pmd as decimal(18, 2)) as price,
    'offer' as price_source
from {{ ref('limited_periods') }}
inner join {{ ref('complex_prices') }} using (unit, delivery_date, process)
where limited_phfc_mwh != 0

-- Redispatched energy at the day's complex price (P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2).

select
    energy.*,
    prices.* exclude (unit, delivery_date, process, has_complex_price, base_programme),
    energy.process || '.' || prices.branch as rule,
    prices.complex_price as price,
    'offer' as price_source
from {{ ref('redispatch_remainders') }} as energy
inner join {{ ref('complex_prices') }} as prices using (unit, delivery_date, process)
where energy.priced_by = 'complex_offer'

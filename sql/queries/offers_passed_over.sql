-- Which offers does a replay of the allocation take that the operator did not? The euros are indicative.
select
    month,
    service,
    unit,
    delivery_date,
    period,
    direction,
    offer_id,
    replayed,
    quantity_unit,
    offer_price,
    price,
    amount_eur
from replay_differences
where difference = 'passed_over'
order by month asc, abs(amount_eur) desc nulls last, start_utc asc, unit asc, offer_id asc

-- How much money rests on a price that was taken as published rather than computed from an offer or a rule?
select
    month,
    service,
    price_source,
    count(*) as line_count,
    sum(abs(amount_eur)) as gross_eur,
    sum(amount_eur) as total_eur
from ledger
where price is not null
group by month, service, price_source
order by month, service, price_source

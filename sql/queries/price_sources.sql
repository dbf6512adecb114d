-- How much money rests on a price that was taken as published rather than computed from an offer or a rule?
-- A gap counts under the source that its price would have had.
select
    month,
    service,
    price_source,
    count(*) as line_count,
    count(*) - count(amount_eur) as gap_count,
    sum(abs(amount_eur)) as gross_eur,
    sum(amount_eur) as total_eur
from ledger
where price is not null or amount_eur is null
group by month, service, price_source
order by month, service, price_source

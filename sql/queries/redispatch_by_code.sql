-- How much energy was redispatched under each code, and for how much?
-- KBO, start-up and limited-energy lines are left out.
select
    month,
    code,
    direction,
    count(*) as line_count,
    count(*) - count(amount_eur) as gap_count,
    sum(quantity) as energy_mwh,
    min(price) as lowest_price_eur_mwh,
    max(price) as highest_price_eur_mwh,
    sum(amount_eur) as total_eur
from ledger
where component = 'redispatch'
group by month, code, direction
order by month, code, direction

-- Which lines have no price, and what is lacking? Only a provisional run has any.
select
    month,
    unit,
    component,
    gap,
    count(*) as line_count,
    min(delivery_date) as first_day,
    max(delivery_date) as last_day,
    min(line_id) as example_line_id
from ledger
where amount_eur is null
group by month, unit, component, gap
order by month, unit, component, gap

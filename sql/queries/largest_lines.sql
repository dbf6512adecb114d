-- Which are each month's twenty largest lines? Give a `line_id` to `cuadre explain` to see how it came about.
select
    month,
    line_id,
    unit,
    component,
    delivery_date,
    period,
    quantity,
    price,
    amount_eur
from ledger
where amount_eur is not null
qualify row_number() over (partition by month order by abs(amount_eur) desc, line_id asc) <= 20
order by month asc, abs(amount_eur) desc, line_id asc

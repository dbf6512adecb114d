-- Which starts of a complex offer did the meters turn from cold to hot, or show not to have been made?
select
    month,
    unit,
    delivery_date,
    start_utc,
    process,
    scheduled_as,
    paid_as,
    paid_eur
from starts
where series = 'A' and paid_as not in (scheduled_as, 'paid last month')
order by start_utc, unit, process

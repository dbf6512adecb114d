-- Who was charged for not delivering, and how much? Tertiary is charged to the regulation zone or the BRP.
select
    month,
    unit,
    participant,
    component,
    quantity_unit,
    count(*) as line_count,
    count(*) - count(amount_eur) as gap_count,
    sum(quantity) as total_quantity,
    sum(amount_eur) as total_eur
from ledger
where component like '%non_delivery'
group by month, unit, participant, component, quantity_unit
order by month asc, total_eur asc nulls first, unit asc, component asc

-- Where was the exceptional mechanism (MER) used, and what did it cost? The rule tells, not the code: energy
-- beyond a unit's last valid offer block keeps its code and is priced as MER.
select
    month,
    unit,
    service,
    code,
    rule_id,
    quantity_unit,
    count(*) as line_count,
    count(*) - count(amount_eur) as gap_count,
    sum(quantity) as total_quantity,
    sum(amount_eur) as total_eur
from ledger
where rule_id like '%.mer%'
group by month, unit, service, code, rule_id, quantity_unit
order by month asc, abs(total_eur) desc nulls first, unit asc, rule_id asc, code asc

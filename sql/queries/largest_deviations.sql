-- On which twenty days of each month did a unit stray most from its schedule, and what was that energy worth?
select
    month,
    unit,
    delivery_date,
    abs_deviation_mwh,
    deviation_mwh,
    deviation_eur,
    penalty_eur,
    diagnosis
from reconciliation_days
where abs_deviation_mwh > 0
qualify row_number() over (partition by month order by abs_deviation_mwh desc, unit asc, delivery_date asc) <= 20
order by month asc, abs_deviation_mwh desc, unit asc, delivery_date asc

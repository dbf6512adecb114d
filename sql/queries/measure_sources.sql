-- Which units were not measured by a quarter-hourly meter throughout? Their charges may move in a later run.
select
    month,
    unit,
    count(*) filter (where source = 'meter') as meter_quarters,
    count(*) filter (where source = 'telemetry') as telemetry_quarters,
    count(*) filter (where source = 'hourly_meter') as hourly_meter_quarters,
    (
        select count(*) from day_ahead_prices as quarters
        where quarters.month = measures.month
    ) - count(*) as unmeasured_quarters
from measures
group by month, unit
having telemetry_quarters + hourly_meter_quarters + unmeasured_quarters > 0
order by month, unit

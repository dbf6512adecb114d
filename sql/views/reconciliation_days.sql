-- One row per unit and day of each month's latest run: the totals of `reconciliation`.
-- schedule_mwh: The day's schedule.
-- telemetry_mwh: Integrated telemetry, over the quarter-hours that have it.
-- meter_mwh: Metered energy, over the quarter-hours that have it.
-- deviation_mwh: The net deviation, over the quarter-hours with a measure and a schedule.
-- abs_deviation_mwh: The sum of the deviations' sizes, so that opposite ones do not cancel.
-- deviation_eur: The deviations at the imbalance price where there is one, and otherwise at the day-ahead price.
-- Null if a price is missing.
-- penalty_eur: The unit's part of the ledger's non-delivery lines. Negative is paid by it.
-- deviating_quarters: The quarter-hours of real deviation.
-- faulty_quarters: The quarter-hours with a fault of telemetry.
-- diagnosis: The day's longest fault of telemetry, else `deviation`, else what it lacks, else `ok`.
with totals as (
    select
        totals.*,
        case totals.diagnosis
            when 'ok' then 0
            when 'no_schedule' then 1
            when 'no_measure' then 2
            when 'deviation' then 3
            else 4
        end as gravity
    from stored.reconciliation_totals as totals
    inner join runs on totals.run_id = runs.run_id
    where runs.is_latest
)

select
    run_id,
    month,
    unit,
    delivery_date,
    sum(schedule_mwh) as schedule_mwh,
    sum(telemetry_mwh) as telemetry_mwh,
    sum(meter_mwh) as meter_mwh,
    sum(deviation_mwh) as deviation_mwh,
    sum(abs_deviation_mwh) as abs_deviation_mwh,
    case when count(deviation_eur) = count(deviation_mwh) then sum(deviation_eur) end as deviation_eur,
    case when count(penalty_eur) = count(*) then sum(penalty_eur) end as penalty_eur,
    sum(case when gravity = 3 then quarters else 0 end)::integer as deviating_quarters,
    sum(case when gravity = 4 then quarters else 0 end)::integer as faulty_quarters,
    arg_max(diagnosis, (gravity * 1000 + quarters) * 1000 - first_period) as diagnosis
from totals
group by run_id, month, unit, delivery_date

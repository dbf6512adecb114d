-- One row per non-delivery line and quarter-hour of `reconciliation` that bears part of it, in each month's latest run.
-- unit: The programming unit that bears part of the line, which may be booked to its zone or its BRP.
-- period: The quarter-hour of the delivery day, counted from 1 at local midnight.
-- diagnosis: The diagnosis of that unit and quarter-hour.
-- amount_eur: The amount of the whole line. Negative is paid by the unit, the zone or the BRP.
with penalties as (
    select
        run_id,
        line_id,
        component,
        unit,
        delivery_date,
        amount_eur,
        evidence,
        unnest(range(start_utc, start_utc + to_minutes(minutes), interval 15 minute)) as quarter_utc
    from stored.ledger
    where is_latest_run(run_id) and ends_with(component, '_non_delivery')
),

-- The line of a BRP's group names its units in its evidence.
named as (
    select
        run_id,
        line_id,
        quarter_utc,
        unnest(list_append([cited.unit for cited in evidence], unit)) as member
    from penalties
),

members as (
    select * from named
    union
    select
        penalties.run_id,
        penalties.line_id,
        penalties.quarter_utc,
        units.unit as member
    from penalties
    inner join stored_inputs.units as units on penalties.run_id = units.run_id and penalties.unit = units.zone
    where
        penalties.delivery_date between coalesce(units.valid_from, penalties.delivery_date)
        and coalesce(units.valid_to, penalties.delivery_date)
)

select
    quarters.run_id,
    quarters.month,
    quarters.unit,
    quarters.start_utc,
    quarters.delivery_date,
    quarters.period,
    quarters.diagnosis,
    penalties.line_id,
    penalties.component,
    penalties.amount_eur
from members
inner join penalties using (run_id, line_id, quarter_utc)
inner join reconciliation as quarters
    on members.run_id = quarters.run_id and members.member = quarters.unit and members.quarter_utc = quarters.start_utc
where quarters.penalty_eur is distinct from 0

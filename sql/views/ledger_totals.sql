-- One row per participant, unit, day, component, sign of the amount and list of assumptions, in each month's
-- latest run: the sum of those ledger lines. The lines without an amount have rows of their own.
-- unit: The programming unit; on a group's line, the code of the regulation zone or of the BRP.
-- lines: How many ledger lines the row adds up.
-- gaps: How many of them have no amount.
-- resting_eur: The money that rests on assumptions: the whole amount of the lines that have any, without its sign, so
-- that a payment and a charge do not cancel. Null if the lines assume nothing, or have no amount.
with totals as (
    select
        run_id, month, service, component, participant, unit, delivery_date, assumptions, lines, gaps, amount_eur
    from stored.ledger_totals
    union all
    -- A run of an early release has only its lines.
    select
        run_id, month, service, component, participant, unit, delivery_date, assumptions,
        count(*) as lines,
        count(*) - count(amount_eur) as gaps,
        cast(sum(amount_eur) as decimal(18, 2)) as amount_eur
    from stored.ledger as ledger
    where run_id in (select runs.run_id from stored.runs as runs where not runs.has_totals)
    group by run_id, month, service, component, participant, unit, delivery_date, assumptions, sign(ledger.amount_eur)
)

select
    * replace (coalesce(assumptions, []) as assumptions),
    case when len(assumptions) > 0 then abs(amount_eur) end as resting_eur
from totals
where is_latest_run(run_id)

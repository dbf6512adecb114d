-- One row per participant, unit, day, component, sign of the amount and list of assumptions: the sum of those lines.
-- Pages add up these rows, and not millions of lines. The lines without an amount have rows of their own.
{{ config(tags=['stored']) }}

select
    service,
    component,
    participant,
    unit,
    delivery_date,
    assumptions,
    count(*) as lines,
    count(*) - count(amount_eur) as gaps,
    cast(sum(amount_eur) as decimal(18, 2)) as amount_eur
from {{ ref('ledger') }} as ledger
group by service, component, participant, unit, delivery_date, assumptions, sign(ledger.amount_eur)

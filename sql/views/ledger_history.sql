-- One row per priced item and run, for every run, what-if runs included.
-- unit: The programming unit; on a group's line, the code of the regulation zone or of the BRP.
select
    run_id,
    line_id,
    month,
    delivery_date,
    period,
    minutes,
    start_utc,
    start_local,
    service,
    component,
    code,
    unit,
    participant,
    brp,
    direction,
    block,
    quantity,
    quantity_unit,
    price,
    price_source,
    amount_eur,
    rule_id,
    gap,
    coalesce(assumptions, []) as assumptions,
    readings
from stored.ledger

-- One row per entry of the statement among the inputs of each run, what-if runs included.
-- component: The ledger component, as the statement names it; or `not_settled` or `unknown` for a segment without one.
-- unit: The unit, zone or BRP of the entry.
-- minutes: The length of the period. It is longer than 60 for the total of a day or a month.
-- amount_eur: The euros stated. Positive is paid to the unit.
-- segment: Red Eléctrica's segment, such as DSV.
-- entry_code: Its code for the kind of entry.
-- settlement_run: Red Eléctrica's run, such as C2, if the statement says it.
select
    run_id, month, settlement_run, component, segment, entry_code, unit, date as delivery_date, period, minutes,
    start_utc, quantity, price, amount_eur, source_file, source_row
from stored_inputs.statement

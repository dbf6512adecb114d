-- One row per run and thing that an amount can take for granted. A line lists its own in `ledger.assumptions`:
-- join each sentence to `text`, with `run_id`.
-- assumption_id: The assumption's name.
-- text: What is taken for granted, as the ledger words it.
-- text_es: The same in Spanish.
-- input_table: The input table that would settle the doubt.
-- remedy: What to add to the inputs.
-- remedy_es: The same in Spanish.
select
    run_id,
    month,
    assumption_id,
    text,
    text_es,
    input_table,
    remedy,
    remedy_es
from stored.assumptions

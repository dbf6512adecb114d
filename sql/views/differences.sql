-- One row per item that differs in each month's standing comparison, with its verdict. A month has rows once
-- `cuadre compare` has been run on it. An item is one component of one unit in one period.
-- settlement_run: Red Eléctrica's name for the statement, such as C2.
-- rank: The item's place by size, as in the claim.
-- class: What differs: `quantity`, `price`, `rounding`, `missing`, `extra`, `amount` or `gap`.
-- minutes: The length of the period. It is longer than 60 for a statement's total of a day or a month.
-- ledger_eur: The ledger's amount. Null if it has no line, or if one is a gap.
-- statement_eur: The statement's amount. Null if it has no entry.
-- difference_eur: The ledger less the statement. Positive is in your favour.
-- ledger_quantity: The ledger's quantity.
-- statement_quantity: The statement's quantity.
-- ledger_price: The ledger's price.
-- statement_price: The statement's price.
-- cause: The name of the event to which the difference belongs.
-- verdict: `proved`, `supported` or `open`.
-- doubt: Why it is open.
-- claimable_eur: The part of it that a claim holds, unless you add or drop its cause.
-- line_ids: The item's ledger lines, with spaces between them.
-- source_file: The statement's file.
-- source_row: The row of its first entry.
select
    compared.run_id,
    compared.month,
    compared.settlement_run,
    items.* exclude (entry_number, month)
from recorded.differences as items
inner join comparisons as compared on items.entry_number = compared.entry_number and items.month = compared.month
where compared.is_standing

-- One row per ledger line of the imbalances.

{{ priced_ledger(['imbalance_lines']) }}

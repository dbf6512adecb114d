-- One row per ledger line of the imbalances.
{{ config(tags=['by_days']) }}

{{ priced_ledger(['imbalance_lines']) }}

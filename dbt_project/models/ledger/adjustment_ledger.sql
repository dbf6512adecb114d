-- One row per ledger line of the adjustment cost that demand shares.
{{ config(tags=['by_days']) }}

{{ shared_ledger(['adjustment_lines']) }}

-- One row per ledger line of the adjustment cost that demand shares.
{{ config(materialized='view') }}

{{ shared_ledger(['adjustment_lines']) }}

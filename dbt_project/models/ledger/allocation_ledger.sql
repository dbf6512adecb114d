-- One row per ledger line that allocates a cost, in the editions before 2024.
{{ config(materialized='view') }}

{{ shared_ledger(['allocation_lines']) }}

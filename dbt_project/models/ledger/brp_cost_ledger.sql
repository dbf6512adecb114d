-- One row per ledger line of the capacity costs that BRPs share.
{{ config(materialized='view') }}

{{ shared_ledger(['brp_cost_lines']) }}

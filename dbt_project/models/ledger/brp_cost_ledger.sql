-- One row per ledger line of the capacity costs that BRPs share.
{{ config(tags=['by_days']) }}

{{ shared_ledger(['brp_cost_lines']) }}

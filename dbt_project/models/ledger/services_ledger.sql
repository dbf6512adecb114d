-- One row per ledger line of RR, secondary regulation and demand response.

{{ priced_ledger(services_models()['lines']) }}

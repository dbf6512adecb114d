-- One row per ledger line of tertiary regulation and additional reserve.

{{ priced_ledger(common_models()['lines']) }}

-- One row per ledger line of the technical constraints.

{{ priced_ledger(redispatch_models()['lines']) }}

-- One row per ledger line that has a quantity and a price. The shares of costs are worked out from these.
{{ config(materialized='view') }}

{% for part in ['redispatch', 'common', 'services', 'imbalance'] %}
    select * from {{ ref(part ~ '_ledger') }}
    {{ 'union all' if not loop.last }}
{% endfor %}

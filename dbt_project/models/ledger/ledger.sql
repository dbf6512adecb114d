-- One row per priced item of the month. Positive amounts are paid to the unit.
{{ config(materialized='view', tags=['stored']) }}

{% for part in ['redispatch', 'common', 'services', 'imbalance', 'allocation', 'brp_cost', 'adjustment'] %}
    select * from {{ ref(part ~ '_ledger') }}
    {{ 'union all' if not loop.last }}
{% endfor %}

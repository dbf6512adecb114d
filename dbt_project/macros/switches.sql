{# The services that the setting `services` names or that the inputs switch on, less those that are skipped.
   dbt must know a model's sources before it loads any seed, so the tables of `switched_on_by` are listed here. #}
{% macro wanted_services() -%}
select
    service,
    settled_from,
    list_contains({{ setting('services') }}, service) as is_named
from {{ ref('services') }}
where not list_contains({{ setting('skip_services') }}, service) and (is_named or list_has_any(
    string_split(switched_on_by, ' '),
    (
        select list(held) from (
            select 'balancing_prices.product=' || product as held from {{ source('inputs', 'balancing_prices') }}
            union
            select 'other_energy.kind=' || kind as held from {{ source('inputs', 'other_energy') }}
            {%- for table in [
                'secondary_capacity', 'secondary_shortfalls', 'srad_capacity', 'system_balance', 'shared_costs'
            ] %}
            union
            select '{{ table }}' as held from {{ source('inputs', table) }}
            {%- endfor %}
        )
    )
))
{%- endmacro %}

{# Tertiary regulation, additional reserve and the allocation of their costs. #}
{% macro common_models() -%}
{{ return({
    'lines': ['tertiary_lines', 'tertiary_non_delivery_lines', 'reserve_lines', 'reserve_non_delivery_lines'],
    'checks': ['tertiary_delivery_checks', 'reserve_delivery_checks'],
    'coverage': ['allocation_coverage'],
}) }}
{%- endmacro %}

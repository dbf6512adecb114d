{# Technical constraints. #}
{% macro redispatch_models() -%}
{{ return({
    'lines': [
        'block_lines', 'annex_price_lines', 'published_price_lines', 'complex_price_lines', 'kbo_lines',
        'limited_energy_lines', 'start_up_lines', 'extra_turbine_lines', 'redispatch_non_delivery_lines',
    ],
    'checks': ['redispatch_delivery_checks'],
}) }}
{%- endmacro %}

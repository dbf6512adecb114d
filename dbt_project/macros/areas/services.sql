{# Replacement reserve, secondary regulation, demand response, imbalance and shared costs. #}
{% macro services_models() -%}
{{ return({
    'lines': [
        'rr_lines', 'secondary_energy_lines', 'secondary_capacity_lines', 'secondary_non_delivery_lines',
        'srad_energy_lines', 'srad_non_delivery_lines', 'srad_capacity_lines',
    ],
    'checks': ['srad_delivery_checks'],
    'coverage': ['imbalance_coverage', 'shared_cost_coverage'],
}) }}
{%- endmacro %}

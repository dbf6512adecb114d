{# Adds to ledger lines the assumptions of the checks that put them in doubt. models/marks works out which those are. #}
{% macro marked(lines) -%}
(
    select lines.* replace (
        if(
            own.rule is null and common.rule is null, lines.assumptions,
            lines.assumptions || list_sort(list_distinct(list_transform(
                list_filter(
                    list_concat(own.spans, common.spans),
                    lambda span: span.from_utc < lines.start_utc + to_minutes(lines.minutes) and span.to_utc > lines.start_utc
                ),
                lambda span: span.text
            )))
        ) as assumptions
    )
    from {{ lines }} as lines
    left join {{ ref('marks') }} as own
        on lines.rule = own.rule and lines.unit = own.unit and lines.delivery_date = own.delivery_date
    left join (select * from {{ ref('marks') }} where unit is null) as common
        on lines.rule = common.rule and lines.delivery_date = common.delivery_date
)
{%- endmacro %}

{# The input tables that the seed `line_inputs` names, each with the column that tells its kinds of row apart. #}
{% macro priced_inputs() -%}
{{ return({
    'balancing_prices': 'product', 'complex_offers': none, 'constraint_offers': none, 'demand_balance': none,
    'export_losses': none, 'limits': none, 'loss_coefficients': none, 'meters': none, 'operator_meters': none,
    'other_energy': 'kind', 'prices': 'market', 'redispatch_prices': none, 'redispatches': none,
    'reserve_assignments': none, 'reserve_prices': none, 'schedules': 'programme', 'secondary_capacity': none,
    'secondary_shortfalls': none, 'shared_costs': 'cost', 'srad_capacity': none, 'system_balance': none,
    'tertiary_activations': 'kind', 'tertiary_offers': none, 'tertiary_prices': 'kind', 'unavailability': none,
    'units': none,
}) }}
{%- endmacro %}

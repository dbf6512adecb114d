{# The rulebook has three areas. Each has its own seeds, and a file here that lists its models by what they give:
   `lines` (a quantity and a price), `checks` (of delivery) and `coverage`. The imbalances and the shares of costs
   have millions of lines, and a model of their own in models/ledger. #}

{# The rows of one kind of seed (`rules`, `texts` or `coefficients`) of all areas. #}
{% macro all_areas(seed) -%}
(
    {%- for area in ['common', 'redispatch', 'services'] %}
    select * from {{ ref(area ~ '_' ~ seed) }}
    {{ 'union all' if not loop.last }}
    {%- endfor %}
)
{%- endmacro %}

{% macro models_giving(part) -%}
{{ return(redispatch_models().get(part, []) + common_models().get(part, []) + services_models().get(part, [])) }}
{%- endmacro %}

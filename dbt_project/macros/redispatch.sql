{# Whether a row of the Annex I price table holds at a period's PMD. A missing PMD takes the first branch. #}
{% macro holds_at_pmd(pmd_sign, pmd) -%}
{{ pmd_sign }} in ('any', if({{ pmd }} < 0, 'negative', 'not_negative'))
{%- endmacro %}

{# A cost shared equally by `count` periods: each takes `equal_share`, and the first ones a `spare_cent` more. #}
{% macro equal_share(cost, count) -%}
cast(cast({{ cost }} * 100 as bigint) // {{ count }} * 0.01 as decimal(18, 2))
{%- endmacro %}

{% macro spare_cent(cost, count, position) -%}
cast(if({{ position }} <= abs({{ cost }}) * 100 % {{ count }}, sign({{ cost }}) * 0.01, 0) as decimal(18, 2))
{%- endmacro %}

{# Whether time passed between a period and all the earlier ones of a window that is ordered by start_utc. #}
{% macro follows_a_break(window) -%}
coalesce(start_utc > max(start_utc + to_minutes(minutes)) over (
    {{ window }} rows between unbounded preceding and 1 preceding
), false)
{%- endmacro %}

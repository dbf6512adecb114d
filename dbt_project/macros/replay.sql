{# Shared by the models that compare a replay with the actual assignments. #}

{# A replayed block, as a difference quotes it. Structs compare field by field, so `merit_rank` orders them. #}
{% macro replayed_block(relation, merit_rank, price) -%}
struct_pack(
    merit_rank := cast({{ merit_rank }} as integer), offer_price := {{ price }}, reason := {{ relation }}.reason,
    source_file := {{ relation }}.source_file, source_row := {{ relation }}.source_row
)
{%- endmacro %}

{# The least and the most that a block could lawfully get, by its `standing`. They are equal in an exact replay. #}
{% macro lawful_range(standing, replayed, offered) -%}
    if({{ standing }} in ('exact', 'due'), {{ replayed }}, 0) as least_due,
    case {{ standing }} when 'exact' then {{ replayed }} when 'beyond' then 0 else {{ offered }} end as most_due
{%- endmacro %}

{# Aggregates rows of least_due, most_due, has_more and replayed_block. #}
{% macro compared_quantities() -%}
    {{ if_all_known('sum', 'least_due') }} as least_due,
    {{ if_all_known('sum', 'most_due') }} as most_due,
    max(replayed_block) filter (where least_due > 0) as last_won,
    coalesce(min(replayed_block) filter (where has_more), max(replayed_block)) as first_lost
{%- endmacro %}

{# The rows of a table of periods, one for each quarter-hour, with their energy as mean power. #}
{% macro quarter_powers(relation, keep) -%}
select
    {{ keep | join(", ") }},
    {{ quarters_of('start_utc', 'minutes') }} as quarter_utc,
    energy_mwh * (60 // minutes) as power_mw
from {{ relation }}
{%- endmacro %}

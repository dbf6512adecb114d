{# Turns the rows of a rule model into ledger lines, by the seeds. docs/engineering/add-a-rule.md has the notation.
   The seeds are read while dbt compiles and become plain expressions, so a line costs no lookup. #}

{# The lines of `models`, with their reasons. Each row of a model has `money`: a `price` or an `amount_eur`. #}
{% macro traced(models, money) -%}
{%- set rules = seed_rows('rules') -%}
{%- set texts = {} -%}
{%- for row in seed_rows('texts') -%}
    {%- set _ = texts.update({(row['kind'], row['id']): row}) -%}
{%- endfor -%}
{%- for model in models %}
{%- set own = rules | selectattr('model', 'eq', model) | list %}
select
    {% for column in ['service', 'component', 'quantity_unit'] -%}
    {{ by_rule(own, column, texts) }} as {{ column }},
    {% endfor -%}
    rule, item, unit, participant, brp, start_utc, minutes, direction, code, block, process, quantity, {{ money }},
    coalesce(price_source, 'rule') as price_source,
    {% for column in ['gap', 'gap_es'] -%}
    if({{ money }} is null or quantity is null, {{ by_rule(own, column, texts) }}, null) as {{ column }},
    {% endfor -%}
    cast({{ by_rule(own, 'terms', texts) }} as struct(name varchar, value varchar)[]) as terms,
    cast({{ by_rule(own, 'evidence', texts) }} as {{ selector_type() }}[]) as evidence,
    cast({{ by_rule(own, 'assumptions', texts) }} as varchar[]) as assumptions,
    cast({{ by_rule(own, 'readings', texts) }} as varchar[]) as readings
from (
    select * from (
        select * from {{ ref(model) }}
        union all by name
        select
            {% for column in ['participant', 'brp', 'direction', 'code', 'process', 'price_source'] -%}
            cast(null as varchar) as {{ column }},
            {% endfor -%}
            cast(null as integer) as block,
            cast(null as integer) as minutes,
            cast(null as decimal(18, 3)) as quantity,
            cast(null as decimal(18, 2)) as {{ money }}
        where false
    )
    -- A unit's lines lie together, so that they are found quickly. Lists are slow to sort, and are made afterwards.
    order by unit, start_utc, rule, item
)
{{ 'union all' if not loop.last }}
{%- endfor %}
{%- endmacro %}

{# Empty while dbt only parses, or compiles before any seed is loaded. #}
{% macro seed_rows(seed) -%}
{%- set query = 'select * from ' ~ all_areas(seed) -%}
{{ return(run_query(query).rows if execute and load_relation(ref('common_' ~ seed)) else []) }}
{%- endmacro %}

{# One column of a line, as an expression that chooses by its rule. Rules that agree share a branch. #}
{% macro by_rule(rules, column, texts) -%}
{%- set branches = {} -%}
{%- for rule in rules -%}
    {%- if column in ['gap', 'gap_es'] -%}
        {%- set value = first_gap(rule['gaps'], column | replace('gap', 'text'), texts) -%}
    {%- elif column in ['service', 'component', 'quantity_unit'] -%}
        {%- set value = quoted(rule[column]) -%}
    {%- else -%}
        {%- set value = listed(rule[column], column, texts) -%}
    {%- endif -%}
    {%- set _ = branches.setdefault(value, []).append("'" ~ rule['rule'] ~ "'") -%}
{%- endfor -%}
{%- if branches | length > 1 -%}
case
    {%- for value, names in branches.items() %}
        when rule in ({{ names | join(', ') }}) then {{ value }}
    {%- endfor %}
    end
{%- else -%}
{{ branches | first if branches else 'null' }}
{%- endif -%}
{%- endmacro %}

{# The cell `a b; c if x > 0` as [(['a', 'b'], ''), (['c'], 'x > 0')]. #}
{% macro name_groups(cell) -%}
{%- set groups = [] -%}
{%- for group in (cell or '').split(';') if group.strip() -%}
    {%- set names, _, condition = group.partition(' if ') -%}
    {%- set _ = groups.append((names.split(), condition.strip())) -%}
{%- endfor -%}
{{ return(groups) }}
{%- endmacro %}

{# The list that a cell names, as a list of groups. A group whose condition fails is never made. #}
{% macro listed(cell, column, texts) -%}
{%- set lists = [] -%}
{%- for names, condition in name_groups(cell) -%}
    {%- set parts, items = [], [] -%}
    {%- for name in names -%}
        {%- if column == 'evidence' -%}
            {%- set _ = parts.append(seeded_evidence(seeded_text(texts, 'evidence', name))) -%}
        {%- elif column == 'terms' -%}
            {%- set _ = items.append("row('" ~ name ~ "', " ~ name ~ '::varchar)') -%}
        {%- else -%}
            {%- set text = name if column == 'readings' else seeded_text(texts, 'assumption', name)['text'] -%}
            {%- set _ = items.append(quoted(text)) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- for part in parts or ['[' ~ items | join(', ') ~ ']'] -%}
        {%- set _ = lists.append('if(' ~ condition ~ ', ' ~ part ~ ', [])' if condition else part) -%}
    {%- endfor -%}
{%- endfor -%}
{{ 'flatten([' ~ lists | join(', ') ~ '])' if lists | length > 1 else lists | first if lists else '[]' }}
{%- endmacro %}

{# The wording of the first gap whose condition holds. Each {name} in it becomes that column's value. #}
{% macro first_gap(cell, language, texts) -%}
{%- set groups = name_groups(cell) -%}
{%- set day = "{timezone('Europe/Madrid', timezone('UTC', start_utc))::date}" -%}
case
    {%- for names, condition in groups + ([] if groups and not groups[-1][1] else [(['input_missing'], '')]) %}
    {%- set gap = seeded_text(texts, 'gap', names[0]) %} when {{ condition or 'true' }} then concat({{
        quoted(gap[language] or gap['text']) | replace('{day}', day) | replace('{', "', ") | replace('}', ", '")
    }})
    {%- endfor %} end
{%- endmacro %}

{% macro seeded_text(texts, kind, name) -%}
{%- if (kind, name) not in texts -%}
    {{ exceptions.raise_compiler_error('A rule names the ' ~ kind ~ ' ' ~ name ~ ', which no texts seed holds') }}
{%- endif -%}
{{ return(texts[(kind, name)]) }}
{%- endmacro %}

{% macro quoted(text) -%}
'{{ text | replace("'", "''") }}'
{%- endmacro %}

{# The select list of a model tagged `findings`. The first two arguments are plain words; the rest are SQL.
   With no `check_id`, the column of that name gives it.
   `text` is a `message`. `amount` is what could be gained or lost, and is stored without its sign. #}
{% macro finding(severity, check_id, text, unit='null', delivery_date='null', period='null', source_file='null', source_row='null', reference='null', quantity='null', amount='null') -%}
'{{ severity }}' as severity,
{{ "'" ~ check_id ~ "'" if check_id else 'check_id' }} as check_id,
unnest(list_transform([{{ text }}], lambda said: struct_pack(message := said.english, message_parts := said.parts::varchar))[1]),
cast({{ unit }} as varchar) as unit,
cast({{ delivery_date }} as date) as delivery_date,
cast({{ period }} as integer) as period,
cast({{ source_file }} as varchar) as source_file,
cast({{ source_row }} as bigint) as source_row,
cast({{ reference }} as varchar) as reference,
cast({{ quantity }} as decimal(18, 3)) as quantity,
cast(abs({{ amount }}) as decimal(18, 2)) as amount_eur
{%- endmacro %}

{# A citation that differs between the texts of the law: a `_section` of the seed `provisions`, on a delivery day. #}
{% macro cited(section, delivery_date='delivery_date') -%}
map_extract_value((
    select map(list(days.delivery_date), list(days.{{ section }})) from {{ ref('calendar') }} as days
    where days.quarter = 1
), {{ delivery_date }})
{%- endmacro %}

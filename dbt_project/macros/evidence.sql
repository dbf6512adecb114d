{# The input rows that a ledger line keeps for `cuadre explain`. A selector stands for the rows of a stored input that
   match each of its fields that is not null. The fields are named only by a cast, since long SQL is slow to compile. #}

{% macro selector_type() -%}
struct(role varchar, input_table varchar, source_file varchar, source_row bigint, unit varchar, zone varchar,
from_utc timestamp, to_utc timestamp)
{%- endmacro %}

{# One row of a file. The span tells apart the periods of a row that has a column for each. #}
{% macro row_selector(role, input_table, source_file, source_row, start_utc) -%}
row('{{ role }}', '{{ input_table }}', {{ source_file }}, {{ source_row }}, null, null,
{{ start_utc }}, {{ start_utc }}::timestamp + to_minutes(15))
{%- endmacro %}

{# Every row of a unit or zone (or of nobody, for prices) that overlaps a span. #}
{% macro span_selector(role, input_table, from_utc, to_utc, unit='null', zone='null') -%}
row('{{ role }}', '{{ input_table }}', null, null, {{ unit }}, {{ zone }}, {{ from_utc }}, {{ to_utc }})
{%- endmacro %}

{# The same two, with their fields named. #}
{% macro row_evidence() -%}
cast({{ row_selector(*varargs) }} as {{ selector_type() }})
{%- endmacro %}

{% macro span_evidence() -%}
cast({{ span_selector(*varargs) }} as {{ selector_type() }})
{%- endmacro %}

{# What one `evidence` row of a texts seed cites. Its `rows` cell says whose rows and when. The result has the SQL of
   a `list` of selectors, which may need a condition, `when`; or else the `entries` that stand for them in an outline. #}
{% macro seeded_evidence(seeded) -%}
{%- set given = {} -%}
{%- for word in seeded['rows'].split() -%}
    {%- set _ = given.update({word.split('=')[0]: word.split('=')[-1]}) -%}
{%- endfor -%}
{%- set role = seeded['text'] | replace("'", "''") -%}
{%- set tables = (seeded['input_table'] or '').split() -%}
{%- set from_utc = given.get('from', 'start_utc') -%}
{%- set whose = ['unit', 'brp', 'all'] | select('in', given) | list -%}
{%- set cited = [] -%}
{%- if 'list' in given -%}
    {{ return({'list': 'coalesce(' ~ given['list'] ~ ', [])'}) }}
{%- elif 'row' in given -%}
    {%- set file, row = given['row'] ~ '_file', given['row'] ~ '_row' -%}
    {{ return({'list': '[' ~ row_evidence(role, tables[0], file, row, from_utc) ~ ']', 'when': file ~ ' is not null'}) }}
{%- elif 'group' in given -%}
    {%- set to_utc = given.get('to', 'start_utc + to_minutes(minutes)') -%}
    {%- for table in tables -%}
        {%- set _ = cited.append(span_evidence(role, table, from_utc, to_utc, 'member', 'zone')) -%}
    {%- endfor -%}
    {#- A zone has no list of members: one null stands for all of them. -#}
    {{ return({'list': 'flatten(list_transform(coalesce(members, [null]), lambda member: [' ~ cited | join(', ') ~ ']))'}) }}
{%- elif whose -%}
    {%- for table in tables -%}
        {%- set _ = cited.append(outline_entry(role, table, whose[0], given.get('from'), given.get('to'))) -%}
    {%- endfor -%}
    {{ return({'entries': cited}) }}
{%- endif -%}
{{ exceptions.raise_compiler_error(
    'The evidence ' ~ seeded['id'] ~ ' must say its rows: unit, group, brp, all, row=NAME or list=COLUMN'
) }}
{%- endmacro %}

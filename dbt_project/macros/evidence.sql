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

{# The list of selectors for one `evidence` row of a texts seed. Its `rows` cell says whose rows and when. #}
{% macro seeded_evidence(seeded) -%}
{%- set given = {} -%}
{%- for word in seeded['rows'].split() -%}
    {%- set _ = given.update({word.split('=')[0]: word.split('=')[-1]}) -%}
{%- endfor -%}
{%- set role = seeded['text'] | replace("'", "''") -%}
{%- set from_utc = given.get('from', 'start_utc') -%}
{%- set to_utc = given.get('to', 'start_utc + to_minutes(minutes)') -%}
{%- set unit = 'unit' if 'unit' in given else 'member' if 'group' in given else 'null' -%}
{%- set zone = 'zone' if 'group' in given else "'brp:' || unit" if 'brp' in given else 'null' -%}
{%- set spans = [] -%}
{%- for table in (seeded['input_table'] or '').split() -%}
    {%- set _ = spans.append(span_selector(role, table, from_utc, to_utc, unit, zone)) -%}
{%- endfor -%}
{%- if 'list' in given -%}
coalesce({{ given['list'] }}, [])
{%- elif 'row' in given -%}
{%- set file, row = given['row'] ~ '_file', given['row'] ~ '_row' -%}
if({{ file }} is null, [], [{{ row_selector(role, seeded['input_table'], file, row, from_utc) }}])
{%- elif 'group' in given -%}
{#- A zone has no list of members: one null stands for all of them. -#}
flatten(list_transform(coalesce(members, [null]), lambda member: [{{ spans | join(', ') }}]))
{%- elif 'unit' in given or 'brp' in given or 'all' in given -%}
[{{ spans | join(', ') }}]
{%- else -%}
{{ exceptions.raise_compiler_error(
    'The evidence ' ~ seeded['id'] ~ ' must say its rows: unit, group, brp, all, row=NAME or list=COLUMN'
) }}
{%- endif -%}
{%- endmacro %}

{# What a ledger line keeps for `cuadre explain`. #}

{# The named values behind a line. Each argument is a column whose name is in the `terms` seed. #}
{% macro terms() -%}
[
    {%- for column in varargs %}
    struct_pack(name := '{{ column.split(".")[-1] }}', value := cast({{ column }} as varchar))
    {{- "," if not loop.last }}
    {%- endfor %}
]
{%- endmacro %}

{# Selects rows of a stored input: those that match every field that is not null. #}
{% macro evidence(role, input_table, source_file='null', source_row='null', unit='null', zone='null', from_utc='null', to_utc='null') -%}
struct_pack(
    role := '{{ role }}',
    input_table := {{ input_table }},
    source_file := cast({{ source_file }} as varchar),
    source_row := cast({{ source_row }} as bigint),
    unit := cast({{ unit }} as varchar),
    zone := cast({{ zone }} as varchar),
    from_utc := cast({{ from_utc }} as timestamp),
    to_utc := cast({{ to_utc }} as timestamp)
)
{%- endmacro %}

{# One row of a file. The span tells apart the periods of a row that has a column for each. #}
{% macro row_evidence(role, input_table, source_file, source_row, start_utc='null') -%}
{{ evidence(role, "'" ~ input_table ~ "'", source_file, source_row, from_utc=start_utc, to_utc="cast(" ~ start_utc ~ " as timestamp) + interval 15 minute") }}
{%- endmacro %}

{# Every row of a unit or zone (or of nobody, for prices) that overlaps a span. #}
{% macro span_evidence(role, input_table, from_utc, to_utc, unit='null', zone='null') -%}
{{ evidence(role, "'" ~ input_table ~ "'", unit=unit, zone=zone, from_utc=from_utc, to_utc=to_utc) }}
{%- endmacro %}

{% macro measure_evidence(from_utc, to_utc, unit='null', zone='null') -%}
{{ span_evidence("measure", "meters", from_utc, to_utc, unit, zone) }},
{{ span_evidence("measure", "telemetry_quarters", from_utc, to_utc, unit, zone) }}
{%- endmacro %}

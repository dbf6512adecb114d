{# A text for people: a struct of its `english` and of the `parts` from which `cuadre.messages.Message` says it in any
   language. The template is a literal, so that tools/translations finds it. The values are SQL, and may be messages.
   A field is `{name}`, `{name:,}` for a count, `{name:,.2f}` for a decimal or `{name:%H:%M}` for a time.
   A null value is left out, which suits an optional sentence. A number or a date must not be null. No subqueries. #}
{% macro message(template) -%}
{{ filled_message(template, none, kwargs) }}
{%- endmacro %}

{# The value `count` chooses the form. #}
{% macro plural(singular, many) -%}
{{ filled_message(singular, many, kwargs) }}
{%- endmacro %}

{# A text that SQL gives, such as a direction. A catalog must have each one that it can be. #}
{% macro worded(text) -%}
if({{ text }} is null, null, struct_pack(english := {{ text }}, parts := json_object('text', {{ text }})))
{%- endmacro %}

{% macro either(condition, one, other) -%}
if({{ condition }}, {{ one }}, {{ other }})
{%- endmacro %}

{% macro only_if(condition, text) -%}
if({{ condition }}, {{ text }}, null)
{%- endmacro %}

{# A text that a seed gives in both languages. `cuadre.stored_texts` chooses between them. #}
{% macro in_both(english, spanish) -%}
struct_pack(english := {{ english }}, parts := json_object('text', '{en}', 'values', json_object('en', {{ english }}, 'es', {{ spanish }})))
{%- endmacro %}

{# Several messages as one. `messages` is SQL for a list of them, and a null one is left out. #}
{% macro joined(separator, messages) -%}
list_transform([list_filter({{ messages }}, lambda part: part is not null)], lambda said: if(len(said) > 0, struct_pack(
    english := array_to_string(list_transform(said, lambda part: part.english), '{{ separator }}'),
    parts := json_object(
        'text', array_to_string(list_transform(range(len(said)), lambda place: '{p' || place || '}'), '{{ separator }}'),
        'values', map(
            list_transform(range(len(said)), lambda place: 'p' || place), list_transform(said, lambda part: part.parts)
        )
    )
), null))[1]
{%- endmacro %}

{# The lambda lets each value be written once, however often the message needs it. #}
{% macro filled_message(template, many, values) -%}
{%- set forms, parts = [], {} -%}
{%- for form in [template, many] if form -%}
    {%- set chunks = (form | replace("'", "''")).split('{') -%}
    {%- set pieces = ["'" ~ chunks[0] ~ "'"] -%}
    {%- for chunk in chunks[1:] -%}
        {%- set field, words = chunk.split('}') -%}
        {%- set name, _, spec = field.partition(':') -%}
        {%- set value = 'given.' ~ name -%}
        {%- if '%' in spec -%}
            {%- set _ = pieces.append('strftime(' ~ value ~ ", '" ~ spec ~ "')") -%}
            {%- set _ = parts.update({name: "json_object('time', " ~ value ~ ')'}) -%}
        {%- elif spec == ',' -%}
            {%- set _ = pieces.append("format('{:,}', " ~ value ~ '::bigint)') -%}
            {%- set _ = parts.update({name: value ~ '::bigint'}) -%}
        {%- elif spec -%}
            {%- set _ = pieces.append("format('{:" ~ spec ~ "}', " ~ value ~ '::double)') -%}
            {%- set _ = parts.update({name: "json_object('number', " ~ value ~ '::varchar)'}) -%}
        {%- else -%}
            {%- set _ = pieces.append('coalesce(to_json(' ~ value ~ ") ->> 'english', " ~ value ~ '::varchar)') -%}
            {%- set _ = parts.update({name:
                'coalesce(case typeof(' ~ value ~ ")[:4] when 'STRU' then to_json(" ~ value ~ ") -> 'parts'"
                ~ " when 'DECI' then json_object('number', " ~ value ~ "::varchar) when 'DATE' then json_object('date', "
                ~ value ~ ') else to_json(' ~ value ~ "::varchar) end, '\"\"')"
            }) -%}
        {%- endif -%}
        {%- set _ = pieces.append("'" ~ words ~ "'") -%}
    {%- endfor -%}
    {%- set _ = forms.append('concat(' ~ pieces | join(', ') ~ ')') -%}
{%- endfor -%}
{%- if many -%}{%- set _ = parts.update({'count': 'given.count::bigint'}) -%}{%- endif -%}
{%- if values -%}
list_transform([struct_pack({% for name in values %}"{{ name }}" := ({{ values[name] }}){{ ', ' if not loop.last }}{% endfor %})], lambda given: {% endif -%}
struct_pack(
    english := {{ 'if(given.count = 1, ' ~ forms | join(', ') ~ ')' if many else forms[0] }},
    parts := json_object('text', '{{ template | replace("'", "''") }}'
    {%- if many %}, 'plural', '{{ many | replace("'", "''") }}'{% endif -%}
    {%- if values %}, 'values', json_object({% for name in parts %}'{{ name }}', {{ parts[name] }}{{ ', ' if not loop.last }}{% endfor %}){% endif -%}
    )
){{ ')[1]' if values }}
{%- endmacro %}

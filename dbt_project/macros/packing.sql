{# Packs a line's terms, evidence and readings into short texts, which are several times quicker to write than their
   lists. sql/unpacking.sql has the notation, and makes the lists from them. #}

{# The SQL of the names in a rule's cell `terms` or `readings`. #}
{% macro packed_names(cell) -%}
{%- set labels = [] -%}
{%- for names, condition in name_groups(cell) -%}
    {%- set _ = labels.append((["'|" ~ names | join('|') ~ "'"], condition)) -%}
{%- endfor -%}
{{ return(strung_together(labels)) }}
{%- endmacro %}

{# The SQL of `term_names` and `term_values`, for a rule's cell `terms`. #}
{% macro packed_terms(cell) -%}
{%- set values = [] -%}
{%- for names, condition in name_groups(cell) -%}
    {%- set _ = values.append((["'|', " ~ names | join(", '|', ")], condition)) -%}
{%- endfor -%}
{{ return({'term_names': packed_names(cell), 'term_values': strung_together(values)}) }}
{%- endmacro %}

{# The SQL of `evidence_outline` and `own_evidence`, for a rule's cell `evidence`. Most selectors follow from the line's
   unit and period, so their outline is the same on many lines. The others hold users' text, and stay lists. #}
{% macro packed_evidence(cell, texts) -%}
{%- set outline, lists = [], [] -%}
{%- for names, condition in name_groups(cell) -%}
    {%- set entries = [] -%}
    {%- for name in names -%}
        {%- set cited = seeded_evidence(seeded_text(texts, 'evidence', name)) -%}
        {%- if 'list' in cited -%}
            {%- set wanted = [condition, cited.get('when')] | select | join(') and (') -%}
            {%- set _ = lists.append(only_if(wanted and '(' ~ wanted ~ ')', cited['list'], '[]')) -%}
        {%- endif -%}
        {%- set _ = entries.extend(cited.get('entries', ["';" ~ lists | length ~ "'"])) -%}
    {%- endfor -%}
    {%- set _ = outline.append((entries, condition)) -%}
{%- endfor -%}
{{ return({'evidence_outline': strung_together(outline), 'own_evidence': '[' ~ lists | join(', ') ~ ']'}) }}
{%- endmacro %}

{# The rows of a unit, of a BRP or of anyone in a span, as arguments of `concat`. With no bound, it is the line's own. #}
{% macro outline_entry(role, input_table, whose, from_utc, to_utc) -%}
{%- if ';' in role or '|' in role -%}
    {{ exceptions.raise_compiler_error('The heading of some evidence must hold neither ; nor |, and this does: ' ~ role) }}
{%- endif -%}
{%- set offset = "', date_diff('minute', start_utc, {}), '" -%}
';{{ role }}|{{ input_table }}|{{ whose }}|{{ offset.format(from_utc) if from_utc else 0 }}|{{ offset.format(to_utc) if to_utc else 'end' }}'
{%- endmacro %}

{# One text from groups, each of which has some arguments of `concat` and the condition under which they count. #}
{% macro strung_together(groups) -%}
concat(''
    {%- for pieces, condition in groups -%}
        , {{ only_if(condition, 'concat(' ~ pieces | join(', ') ~ ')', "''") if condition else pieces | join(', ') }}
    {%- endfor -%}
)
{%- endmacro %}

-- One row per rule and edition in which it exists.
{{ config(materialized='view', tags=['stored']) }}

with entries as (
    select
        *,
        unnest(string_split(sections, '; ')) as entry
    from {{ all_areas('rules') }} as seeded
),

-- An entry such as `2022: P.O. 3.2 Annex I.2` holds from that edition until a later entry replaces it.
cited as (
    select
        entries.*,
        editions.edition,
        split_part(entries.entry, ': ', 2) as reference
    from entries
    inner join {{ ref('editions') }} as since on split_part(entries.entry, ': ', 1) = since.edition
    inner join {{ ref('editions') }} as editions on since.valid_from <= editions.valid_from
    qualify since.valid_from = max(since.valid_from) over (partition by entries.rule, editions.edition)
)

select
    edition || '.' || rule as rule_id,
    edition,
    component,
    regexp_extract(reference, '^(P\.O\. [0-9.]+) (.*)$', 1) as procedure,
    regexp_extract(reference, '^(P\.O\. [0-9.]+) (.*)$', 2) as section,
    branch,
    quantity_formula,
    formula,
    -- Every reading that can bear on the rule, without the conditions under which it does.
    trim(regexp_replace(readings, '( if [^;]*)?(; *|$)', ' ', 'g')) as readings,
    service,
    model,
    branch_es,
    coalesce(quantity_formula_es, quantity_formula) as quantity_formula_es,
    coalesce(formula_es, formula) as formula_es
from cited
where reference != 'none'

-- One row per rule and edition in which it exists.
{{ config(materialized='view', tags=['stored']) }}

with cited as (
    select
        seeded.*,
        editions.edition,
        case editions.edition
            when '2013' then seeded.reference_2013
            when '2022' then seeded.reference_2022
            when '2024' then seeded.reference_2024
        end as reference
    from {{ all_areas('rules') }} as seeded
    cross join {{ ref('editions') }} as editions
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
where reference is not null

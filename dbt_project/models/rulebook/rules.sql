-- One row per rule and edition in which it exists.
{{ config(materialized='view', tags=['stored']) }}

with cited as (
    select
        texts.*,
        editions.edition,
        case editions.edition
            when '2013' then texts.reference_2013
            when '2022' then texts.reference_2022
            when '2024' then texts.reference_2024
        end as reference
    from {{ ref('rule_texts') }} as texts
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
    readings
from cited
where reference is not null

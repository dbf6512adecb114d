-- One row per name that the formulas use.
{{ config(materialized='view', tags=['stored']) }}

select
    id as name,
    text as description,
    text_es as description_es
from {{ all_areas('texts') }}
where kind = 'term'

-- One row per thing that an amount can take for granted, with the input that would settle it.
{{ config(materialized='view', tags=['stored']) }}

with texts as (
    select * from {{ all_areas('texts') }}
    union all
    select * from {{ ref('marks_texts') }}
)

select
    id as assumption_id,
    text,
    text_es,
    input_table,
    remedy,
    remedy_es
from texts
where kind = 'assumption'

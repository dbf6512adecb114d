-- One row per thing that an amount can take for granted, with the input that would settle it.
{{ config(materialized='view', tags=['stored']) }}

select
    id as assumption_id,
    text,
    text_es,
    input_table,
    remedy,
    remedy_es
from {{ all_areas('texts') }}
where kind = 'assumption'

-- One row per choice made where the law is silent or unclear.
{{ config(materialized='view', tags=['stored']) }}

select
    id as reading_id,
    reference,
    text,
    text_es
from {{ all_areas('texts') }}
where kind = 'reading'

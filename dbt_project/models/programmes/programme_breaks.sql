-- One row per period that is shown to break a check of programmes, with its size and that energy's worth at PMD.
{{ config(materialized='view', tags=['stored']) }}

select * exclude (missing) replace (detail.english as detail) from {{ ref('programme_checks') }}
where missing is null

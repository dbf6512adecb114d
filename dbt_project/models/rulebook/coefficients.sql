-- One row per coefficient and day from which its value holds.
{{ config(materialized='view', tags=['stored']) }}

select * from {{ all_areas('coefficients') }}

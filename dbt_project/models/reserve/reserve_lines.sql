-- One row per reserve assignment, at the hour's marginal price (P.O. 3.9 §8.1) or at its MER price (§9).
{{ config(materialized='ephemeral') }}

with assignments as (
    select
        * exclude (minutes),
        coalesce(mer, false) as is_mer,
        -- Tells apart a unit's rows of one hour without naming their figures, which may be corrected.
        concat_ws('|', is_mer, coalesce(block, -1), row_number() over (
            partition by unit, start_utc, is_mer, block order by price_eur_mw, assigned_mw
        )) as item
    from {{ source('inputs', 'reserve_assignments') }}
    where assigned_mw > 0
)

select
    assignments.*,
    hours.* exclude (start_utc),
    if(assignments.is_mer, 'reserve.mer', 'reserve.marginal') as rule,
    assignments.assigned_mw as quantity,
    if(assignments.is_mer, hours.mer_price, hours.marginal_price) as price,
    if(hours.is_published and not assignments.is_mer, 'published', 'rule') as price_source
from assignments
inner join {{ ref('reserve_hours') }} as hours on assignments.start_utc = hours.start_utc

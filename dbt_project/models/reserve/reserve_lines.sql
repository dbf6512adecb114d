-- One row per reserve assignment, at the hour's marginal price (P.O. 3.9 §8.1) or at its MER price (§9).
-- Both prices are the hour's, and `reserve_marginal_prices` works them out.
{{ config(materialized='ephemeral') }}

select
    if(mer, 'reserve.mer', 'reserve.marginal') as rule,
    assigned_mw as quantity,
    if(mer, mer_price, marginal_price) as price,
    if(is_published and mer is not true, 'published', 'rule') as price_source,
    -- What the line keeps. Its item tells apart a unit's rows of one hour without their figures, which may change.
    concat_ws('|', mer is true, coalesce(block, -1), row_number() over (
        partition by unit, start_utc, mer is true, block order by price_eur_mw, assigned_mw
    )) as item,
    unit, start_utc, hours.minutes, direction, block, assigned_mw, marginal_price, reserve_mer_markup, pmd,
    scope, is_published, is_pmd_a_mean, source_file, source_row
from {{ source('inputs', 'reserve_assignments') }}
inner join {{ ref('reserve_hours') }} as hours using (start_utc)
where assigned_mw > 0

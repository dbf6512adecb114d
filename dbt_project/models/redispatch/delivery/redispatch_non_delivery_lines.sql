-- A line for each check that was made and found a shortfall (P.O. 14.4 §20.6, §20.7, §21.8 and §21.9).

select
    * exclude (process),
    concat(process, '.shortfall_', direction, case
        when is_excused then '_excused'
        when is_against_limit then '_limit'
        when kind = 'pumping' then '_pumping'
        when not is_sale then '_purchase'
    end) as rule,
    process || '|' || direction as item,
    shortfall_mwh as quantity
from {{ ref('redispatch_checks') }}
where
    missing is null and shortfall_mwh != 0 and price is not null
    and not (is_shortfall_waived_below_pmd and process = 'phase_1' and direction = 'up' and mean_price <= pmd)

-- One row per unit and quarter-hour with demand response energy, at its price (P.O. 14.4 §9.1).

select
    *,
    greatest(scheduled_price, direct_price) as marginal_up_price,
    if(marginal_up_price is null and not lacks_marginal, 'srad.energy_mean', 'srad.energy') as rule,
    '' as item,
    srad_mwh as quantity,
    case
        when rule = 'srad.energy_mean'
            then {{ divide_round('previous_month_sum * srad_mean_markup', 'previous_month_count') }}
        when not lacks_marginal then marginal_up_price
    end as price
from {{ ref('srad_activations') }}

-- One row per unit and quarter-hour with demand response energy, at its price (P.O. 14.4 §9.1).

select
    greatest(scheduled_price, direct_price) as marginal_up_price,
    if(marginal_up_price is null and not lacks_marginal, 'srad.energy_mean', 'srad.energy') as rule,
    srad_mwh as quantity,
    case
        when rule = 'srad.energy_mean'
            then {{ divide_round('previous_month_sum * srad_mean_markup', 'previous_month_count') }}
        when not lacks_marginal then marginal_up_price
    end as price,
    -- What the line keeps.
    '' as item,
    unit, delivery_date, start_utc, minutes, direction, srad_mwh, scheduled_price, direct_price, srad_mean_markup,
    previous_month_sum, previous_month_count, previous_month_evidence, previous_days, previous_priced_days,
    is_activation_assumed_absent, source_file, source_row,
    -- What the check of its delivery needs.
    has_srad_penalties, srad_energy_penalty
from {{ ref('srad_activations') }}

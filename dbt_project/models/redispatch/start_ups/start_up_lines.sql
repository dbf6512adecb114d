-- A start's cost, shared equally by the periods that needed it: CAF / NARRF or CAC / NARRC (P.O. 14.4 §20.1, §21.1).

select
    * exclude (process),
    process || '.start' as rule,
    process as item,
    'up' as direction,
    -- With neither that day's programme nor the measures, nothing shows that the unit had to start.
    if(day_has_base_programme or not lacks_measure, paid_eur, null) as start_cost_eur,
    {{ spare_cent('start_cost_eur', 'periods_needing_start', 'period_number') }} as spare_cent_eur,
    cast(1 as decimal(18, 3)) as quantity,
    cast({{ equal_share('start_cost_eur', 'periods_needing_start') }} + spare_cent_eur as decimal(18, 2)) as price,
    'offer' as price_source
from {{ ref('start_periods') }}

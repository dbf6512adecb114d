-- A start's cost, shared equally by the periods that needed it: CAF / NARRF or CAC / NARRC (P.O. 14.4 §20.1, §21.1).

select
    process || '.start' as rule,
    cast(1 as decimal(18, 3)) as quantity,
    -- With neither that day's programme nor the measures, nothing shows that the unit had to start.
    if(day_has_base_programme or not lacks_measure, paid_eur, null) as start_cost_eur,
    {{ spare_cent('start_cost_eur', 'periods_needing_start', 'period_number') }} as spare_cent_eur,
    cast({{ equal_share('start_cost_eur', 'periods_needing_start') }} + spare_cent_eur as decimal(18, 2)) as price,
    'offer' as price_source,
    -- What the line keeps.
    process as item,
    'up' as direction,
    unit, delivery_date, start_utc, minutes, code, periods_needing_start, scheduled_as, paid_as,
    has_offer, base_programme, has_base_programme, is_idle_day, is_at_published_price, lacks_measure, lacks_day_before,
    may_be_last_months, may_be_next_months, complex_file, complex_row, looked_from_utc, run_end_utc
from {{ ref('start_periods') }}

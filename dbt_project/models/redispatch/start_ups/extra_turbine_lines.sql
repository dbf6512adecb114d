-- A multi-shaft unit's extra gas turbines (P.O. 14.4 §20.1 and §21.1; of 2015, §4.1.1.1 and §7.1).

select
    case
        when not is_start then 'extra_turbine_period'
        when has_turbine_prices then 'extra_turbine_share'
        else 'extra_turbine'
    end as rule,
    minutes // 15 as quarter_hours,
    cast(if(is_start, extra_turbine_starts, extra_turbines * quarter_hours) as decimal(18, 3)) as quantity,
    -- A start has its own price, shared by its periods (DCAA). A text without turbine prices pays it as a hot start.
    if(has_turbine_prices, extra_turbine_start_eur, hot_start_eur) as start_cost_eur,
    {{ spare_cent('start_cost_eur', 'periods_needing_start', 'period_number') }} as spare_cent_eur,
    cast(case
        when is_start then {{ equal_share('start_cost_eur', 'periods_needing_start') }} + spare_cent_eur
        -- Each quarter-hour in which a turbine runs has a cost too (ChAA).
        else extra_turbine_period_eur
    end as decimal(18, 2)) as price,
    'offer' as price_source,
    -- What the line keeps.
    row_key || if(is_start, '', '|running') as item,
    unit, start_utc, minutes, direction, code, row_id,
    extra_turbine_starts, periods_needing_start, hot_start_eur, extra_turbines, extra_turbine_period_eur,
    source_file, source_row, complex_file, complex_row, looked_from_utc, day_end_utc
from {{ ref('turbine_periods') }}
cross join (values (true), (false)) as costs (is_start)
where if(costs.is_start, extra_turbine_starts > 0, has_turbine_prices and extra_turbines > 0)

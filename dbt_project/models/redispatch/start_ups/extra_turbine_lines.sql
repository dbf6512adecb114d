-- A multi-shaft unit's extra gas turbines (P.O. 14.4 §20.1 and §21.1; of 2015, §4.1.1.1 and §7.1).

-- A start has its own price, shared by its periods (DCAA). A text without turbine prices pays it as a hot start.
with started as (
    select
        *,
        if(has_turbine_prices, 'extra_turbine_share', 'extra_turbine') as rule,
        row_key as item,
        if(has_turbine_prices, extra_turbine_start_eur, hot_start_eur) as start_cost_eur,
        {{ spare_cent('start_cost_eur', 'periods_needing_start', 'period_number') }} as spare_cent_eur,
        extra_turbine_starts as quantity,
        {{ equal_share('start_cost_eur', 'periods_needing_start') }} + spare_cent_eur as price
    from {{ ref('turbine_periods') }}
    where extra_turbine_starts > 0
),

-- Each quarter-hour in which a turbine runs has a cost too (ChAA).
running as (
    select
        *,
        'extra_turbine_period' as rule,
        row_key || '|running' as item,
        minutes // 15 as quarter_hours,
        extra_turbines * quarter_hours as quantity,
        extra_turbine_period_eur as price
    from {{ ref('turbine_periods') }}
    where has_turbine_prices and extra_turbines > 0
)

select
    * replace (cast(quantity as decimal(18, 3)) as quantity, cast(price as decimal(18, 2)) as price),
    'offer' as price_source
from (
    select * from started
    union all by name
    select * from running
) as lines

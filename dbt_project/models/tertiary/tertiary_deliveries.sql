-- One row per activation and quarter-hour of the month, with every price that the rule may need.
{{ config(materialized='ephemeral') }}

select
    energy.*,
    quarters.* exclude (direction, start_utc, delivery_date, period, in_month),
    previous_month.* exclude (direction, clock_time),
    quarters.lacks_scheduled or quarters.lacks_direct as lacks_marginal,
    case
        when energy.kind = 'scheduled' then quarters.published_scheduled
        when energy.quarter = 'q0' then quarters.published_q0
        when energy.quarter = 'q1' then quarters.published_q1
        -- Energy that does not say which quarter of its activation it is has a price only if both agree.
        when energy.kind = 'direct'
            then if(published_q0 != published_q1, null, coalesce(published_q0, published_q1))
    end as published_price,
    coefficients.tertiary_mer_markup,
    coefficients.tertiary_mer_markdown,
    settings.scope,
    15 as minutes,
    energy.start_utc - interval 15 minute as previous_quarter_utc
from {{ ref('tertiary_energy') }} as energy
inner join {{ ref('tertiary_quarters') }} as quarters
    on energy.direction = quarters.direction and energy.start_utc = quarters.start_utc
inner join {{ ref('day_coefficients') }} as coefficients on energy.delivery_date = coefficients.delivery_date
cross join {{ source('stages', 'run_settings') }} as settings
left join {{ ref('previous_month_tertiary') }} as previous_month
    on
        energy.kind = 'mer' and energy.direction = previous_month.direction
        and quarters.clock_time = previous_month.clock_time
where energy.in_month

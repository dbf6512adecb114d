-- One row per activation and quarter-hour of the month, at its price (P.O. 7.3 §10.1).

with branches as (
    select
        *,
        {{ best_price('direction', 'scheduled_price', 'direct_price') }} as best_price,
        lacks_scheduled or lacks_direct as lacks_marginal,
        case
            when kind = 'scheduled' then 'scheduled'
            when kind = 'direct' then coalesce('direct_' || quarter, 'direct')
            when best_price is null and not lacks_marginal then 'mer_' || direction || '_mean'
            when greatest(scheduled_price, direct_price) < 0 then 'mer_' || direction || '_negative'
            else 'mer_' || direction
        end as branch,
        if(branch in ('mer_up', 'mer_up_mean', 'mer_down_negative'), tertiary_mer_markup, tertiary_mer_markdown)
            as mer_factor,
        case branch
            when 'scheduled' then published_scheduled
            when 'direct_q0' then published_q0
            when 'direct_q1' then published_q1
            -- Energy that does not say which quarter of its activation it is has a price only if both agree.
            when 'direct' then if(published_q0 != published_q1, null, coalesce(published_q0, published_q1))
        end as published_price
    from {{ ref('tertiary_deliveries') }}
)

select
    *,
    concat('tertiary.', branch, if(published_price is null or branch = 'direct', '', '_published')) as rule,
    concat_ws('|', activation_key, quarter) as item,
    energy_mwh as quantity,
    case
        when branch = 'scheduled' then scheduled_price
        when branch = 'direct_q0' then q0_price
        when branch = 'direct_q1' then q1_price
        when branch = 'direct' then published_price
        when lacks_marginal then null
        when branch like '%_mean' then {{ divide_round('previous_month_sum * mer_factor', 'previous_month_count') }}
        else {{ to_cent(times('mer_factor', 'best_price')) }}
    end as price,
    if(published_price is not null or branch = 'direct', 'published', 'rule') as price_source
from branches

-- One row per activation and quarter-hour of the month, at its price (P.O. 7.3 §10.1).

select
    {{ best_price('direction', 'scheduled_price', 'direct_price') }} as best_price,
    case
        when kind = 'scheduled' then 'scheduled'
        when kind = 'direct' then coalesce('direct_' || quarter, 'direct')
        when best_price is null and not lacks_marginal then 'mer_' || direction || '_mean'
        when greatest(scheduled_price, direct_price) < 0 then 'mer_' || direction || '_negative'
        else 'mer_' || direction
    end as branch,
    concat('tertiary.', branch, if(published_price is null or branch = 'direct', '', '_published')) as rule,
    energy_mwh as quantity,
    if(branch in ('mer_up', 'mer_up_mean', 'mer_down_negative'), tertiary_mer_markup, tertiary_mer_markdown)
        as mer_factor,
    case
        when branch = 'scheduled' then scheduled_price
        when branch = 'direct_q0' then q0_price
        when branch = 'direct_q1' then q1_price
        when branch = 'direct' then published_price
        when lacks_marginal then null
        when branch like '%_mean' then {{ divide_round('previous_month_sum * mer_factor', 'previous_month_count') }}
        else {{ to_cent(times('mer_factor', 'best_price')) }}
    end as price,
    if(published_price is not null or branch = 'direct', 'published', 'rule') as price_source,
    -- What the line keeps.
    concat_ws('|', activation_key, quarter) as item,
    unit, delivery_date, period, start_utc, minutes, direction, block, kind, energy_mwh, power_mw, signed_mw,
    start_minute, scheduled_price, direct_price, previous_direct_price, published_price, published_q0,
    previous_month_sum, previous_month_count, previous_month_evidence, previous_days, previous_priced_days,
    scope, is_scheduled_assumed_absent, is_direct_assumed_absent, is_direct_price_carried_from_published,
    source_file, source_row, row_start_utc, previous_quarter_utc
from {{ ref('tertiary_deliveries') }}

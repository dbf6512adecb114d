-- One row per activation and quarter-hour of the month, at its price (P.O. 7.3 §10.1).

with previous_month as (
    select
        quarters.direction,
        quarters.clock_time,
        coalesce(sum(quarters.scheduled_price), 0) + coalesce(sum(quarters.direct_price), 0) as previous_month_sum,
        count(quarters.scheduled_price) + count(quarters.direct_price) as previous_month_count,
        list({{ span_evidence(
            'previous month', 'tertiary_prices', 'quarters.start_utc', 'quarters.start_utc + interval 15 minute'
        ) }} order by quarters.start_utc)
        || list({{ span_evidence(
            'previous month', 'tertiary_activations', 'quarters.start_utc',
            'quarters.start_utc + interval 15 minute'
        ) }} order by quarters.start_utc) as previous_month_evidence
    from {{ ref('tertiary_quarters') }} as quarters
    cross join {{ source('stages', 'run_settings') }} as settings
    where
        quarters.delivery_date < settings.first_day
        and coalesce(quarters.scheduled_price, quarters.direct_price) is not null
    group by all
),

branches as (
    select
        energy.*,
        quarters.* exclude (direction, start_utc, delivery_date, period, in_month),
        previous_month.* exclude (direction, clock_time),
        coefficients.tertiary_mer_markup,
        coefficients.tertiary_mer_markdown,
        settings.scope,
        energy.start_utc + interval 15 minute as end_utc,
        {{ best_price('energy.direction', 'quarters.scheduled_price', 'quarters.direct_price') }} as best_price,
        quarters.lacks_scheduled or quarters.lacks_direct as lacks_marginal,
        case
            when energy.kind = 'scheduled' then 'scheduled'
            when energy.kind = 'direct' then coalesce('direct_' || energy.quarter, 'direct')
            when best_price is null and not lacks_marginal then 'mer_' || energy.direction || '_mean'
            when
                greatest(quarters.scheduled_price, quarters.direct_price) < 0
                then 'mer_' || energy.direction || '_negative'
            else 'mer_' || energy.direction
        end as branch
    from {{ ref('tertiary_energy') }} as energy
    inner join {{ ref('tertiary_quarters') }} as quarters
        on energy.direction = quarters.direction and energy.start_utc = quarters.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on energy.delivery_date = coefficients.delivery_date
    cross join {{ source('stages', 'run_settings') }} as settings
    left join previous_month
        on
            energy.kind = 'mer'
            and energy.direction = previous_month.direction
            and quarters.clock_time = previous_month.clock_time
    where energy.in_month
),

priced as (
    select
        *,
        if(branch in ('mer_up', 'mer_up_mean', 'mer_down_negative'), tertiary_mer_markup, tertiary_mer_markdown)
            as mer_factor,
        case
            when branch = 'scheduled' then scheduled_price
            when branch = 'direct_q0' then q0_price
            when branch = 'direct_q1' then q1_price
            -- Energy that does not say which quarter of its activation it is has a price only if both agree.
            when branch = 'direct'
                then
                    if(published_q0 != published_q1, null, coalesce(published_q0, published_q1))
            when lacks_marginal then null
            when branch like '%_mean' then {{ divide_round('previous_month_sum * mer_factor', 'previous_month_count') }}
            else {{ to_cent(times('mer_factor', 'best_price')) }}
        end as price,
        case branch
            when 'scheduled' then published_scheduled is not null
            when 'direct_q0' then published_q0 is not null
            when 'direct_q1' then published_q1 is not null
            else branch = 'direct'
        end as is_published
    from branches
)

select
    'tertiary_' || kind as component,
    concat('tertiary.', branch, if(is_published and branch != 'direct', '_published', '')) as rule,
    concat_ws('|', activation_key, quarter) as item,
    unit,
    start_utc,
    15 as minutes,
    direction,
    block,
    energy_mwh as quantity,
    'MWh' as quantity_unit,
    price,
    if(is_published, 'published', 'rule') as price_source,
    case
        when price is not null then null
        when branch = 'direct' and published_q0 is not null
            then
                'the q0 and q1 prices differ, and the row of direct energy does not give its quarter'
        when branch like '%_mean'
            then
                'MER needs the previous month''s tertiary prices at this time of day, and the inputs hold none'
        when scope = 'portfolio' or branch = 'direct'
            then
                'the published tertiary price is missing on ' || delivery_date
                || if(scope = 'portfolio', ' (in portfolio scope it is never derived)', '')
        else
            'the tertiary price is not published on '
            || delivery_date
            || ' and an activation has no offer price to derive it from'
    end as gap,
    if(power_mw is null, {{ terms('energy_mwh') }}, {{ terms('signed_mw', 'start_minute') }})
    || case
        when is_published then [struct_pack(name := 'published_price', value := cast(price as varchar))]
        when branch = 'scheduled' then {{ terms('scheduled_price') }}
        when branch = 'direct_q1' then {{ terms('scheduled_price', 'previous_direct_price') }}
        when branch = 'direct_q0' then {{ terms('scheduled_price', 'direct_price') }}
        when branch like '%_mean' then {{ terms('mer_factor', 'previous_month_sum', 'previous_month_count') }}
        else {{ terms('mer_factor', 'scheduled_price', 'direct_price') }}
    end as terms,
    [{{ row_evidence('activation', 'tertiary_activations', 'source_file', 'source_row', 'row_start_utc') }}]
    || case
        when branch like '%_mean' then coalesce(previous_month_evidence, [])
        when is_published then [{{ span_evidence('tertiary price', 'tertiary_prices', 'start_utc', 'end_utc') }}]
        else [
            {{ span_evidence(
                'tertiary price', 'tertiary_prices',
                "if(quarter = 'q1', start_utc - interval 15 minute, start_utc)", 'end_utc'
            ) }},
            {{ span_evidence(
                'sets the marginal', 'tertiary_activations',
                "if(quarter = 'q1', start_utc - interval 15 minute, start_utc)", 'end_utc'
            ) }}
        ]
    end as evidence
from priced

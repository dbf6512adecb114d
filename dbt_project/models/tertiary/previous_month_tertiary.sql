-- One row per direction and local clock quarter that had a marginal price in the previous month. Their mean prices
-- MER where a quarter-hour has no marginal (P.O. 7.3 §10.1.3). It stays a sum and a count, so that it is never rounded.
{{ config(materialized='ephemeral') }}

with previous_quarters as (
    select
        quarters.*,
        quarters.start_utc + interval 15 minute as end_utc,
        coalesce(quarters.scheduled_price, quarters.direct_price) is not null as is_priced
    from {{ ref('tertiary_quarters') }} as quarters
    cross join {{ source('stages', 'run_settings') }} as settings
    where quarters.delivery_date < settings.first_day
),

previous_month as (
    select
        direction,
        clock_time,
        coalesce(sum(scheduled_price), 0) + coalesce(sum(direct_price), 0) as previous_month_sum,
        count(scheduled_price) + count(direct_price) as previous_month_count,
        list({{ span_evidence('previous month', 'tertiary_prices', 'start_utc', 'end_utc') }} order by start_utc)
        || list({{ span_evidence(
            'previous month', 'tertiary_activations', 'start_utc', 'end_utc'
        ) }} order by start_utc) as previous_month_evidence
    from previous_quarters
    where is_priced
    group by all
),

previous_days as (
    select
        count(distinct delivery_date) as previous_days,
        count(distinct delivery_date) filter (where is_priced) as previous_priced_days
    from previous_quarters
)

select
    previous_month.*,
    previous_days.*
from previous_month
cross join previous_days

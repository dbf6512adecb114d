-- PMED (P.O. 3.2 Annex I.1), the mean day-ahead price at a time of day over the previous month.
-- It stays a sum and a count, so that it is never rounded.

with previous_month as (
    select
        prices.*,
        cast(prices.start_local as time) as clock_time,
        cast({{ hour_of('prices.start_local') }} as time) as clock_hour,
        min(prices.price_minutes) over () as month_minutes
    from {{ ref('quarter_prices') }} as prices
    cross join {{ source('stages', 'run_settings') }} as settings
    where prices.delivery_date < settings.first_day
),

samples as (
    select
        *,
        clock_time as slot,
        15 as minutes
    from previous_month
    union all
    select
        *,
        clock_hour as slot,
        60 as minutes
    from previous_month
    where clock_time = clock_hour or month_minutes = 15
)

select
    slot as clock_time,
    minutes,
    {{ if_all_known('sum', 'pmd_eur_mwh') }} as pmed_sum,
    count(*) as pmed_count,
    string_agg(distinct cast(delivery_date as varchar), ', ' order by cast(delivery_date as varchar))
    filter (where pmd_eur_mwh is null) as missing_days,
    count(pmd_eur_mwh) = 0 as is_month_missing,
    strftime(min(delivery_date), '%Y-%m') as previous_month,
    list({{ row_evidence('PMED', 'prices', 'source_file', 'source_row', 'start_utc') }} order by start_utc)
    filter (where pmd_eur_mwh is not null) as pmed_evidence
from samples
group by slot, minutes

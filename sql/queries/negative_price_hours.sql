-- In which hours was the day-ahead price negative, and what redispatch was settled in them? Several price
-- rules change branch below zero. In a quarter-hourly market, only the negative quarters of an hour count.
with negative_quarters as (
    select * from day_ahead_prices
    where price_eur_mwh < 0
),

negative_hours as (
    select
        month,
        date_trunc('hour', start_utc) as hour_utc,
        min(date_trunc('hour', start_local)) as hour_local,
        count(*) as negative_quarters,
        min(price_eur_mwh) as lowest_price_eur_mwh
    from negative_quarters
    group by all
),

redispatch as (
    select
        date_trunc('hour', start_utc) as hour_utc,
        count(*) as line_count,
        count(*) - count(amount_eur) as gap_count,
        sum(greatest(quantity, 0)) as up_mwh,
        sum(least(quantity, 0)) as down_mwh,
        sum(amount_eur) as total_eur
    from ledger
    where component = 'redispatch' and start_utc in (select negative_quarters.start_utc from negative_quarters)
    group by all
)

select
    negative_hours.*,
    coalesce(redispatch.line_count, 0) as line_count,
    coalesce(redispatch.gap_count, 0) as gap_count,
    redispatch.up_mwh,
    redispatch.down_mwh,
    redispatch.total_eur
from negative_hours
left join redispatch on negative_hours.hour_utc = redispatch.hour_utc
order by negative_hours.hour_utc

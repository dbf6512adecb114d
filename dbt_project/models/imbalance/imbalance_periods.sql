-- One row per quarter-hour in which imbalances are needed, with the imbalance period that holds it (P.O. 14.4 §12).
-- The shared costs need imbalances too.

select
    calendar.start_utc as quarter_utc,
    calendar.delivery_date,
    calendar.imbalance_minutes as minutes,
    if(minutes = 15, calendar.start_utc, calendar.hour_start_utc) as start_utc,
    if(minutes = 15, calendar.quarter, calendar.hour) as period,
    minutes = 15 or calendar.start_utc = calendar.hour_start_utc as opens_period
from {{ ref('calendar') }} as calendar
semi join {{ ref('service_days') }} as days
    on days.service in ('imbalance', 'shared_costs') and calendar.delivery_date = days.delivery_date

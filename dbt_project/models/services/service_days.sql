-- One row per service and day of the month on which it is settled: the setting `services` names it, or the inputs
-- hold its own prices or tables. With neither, or if `skip_services` names it, none of its models has a row.

with wanted as (
    {{ wanted_services() }}
)

select distinct
    wanted.service,
    calendar.delivery_date
from wanted
cross join {{ ref('calendar') }} as calendar
where calendar.in_month and (wanted.settled_from is null or calendar.rule_date >= wanted.settled_from)

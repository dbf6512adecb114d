-- One row per schedule row or step of the month that some check must see, so that none reads all schedules.
--
-- Matching every period of every programme would take gigabytes. Instead each unit's day is summed with a
-- different weight for each period: the sums of a sound chain cancel, and only the other days are kept.

with link_parts as (
    {{ chain_links() }}
),

suspect_days as (
    select
        checksums.unit,
        checksums.delivery_date
    from {{ ref('day_checksums') }} as checksums
    inner join link_parts
        on checksums.programme = link_parts.programme and checksums.delivery_date = link_parts.delivery_date
    group by checksums.unit, checksums.delivery_date, link_parts.later
    having
        sum(link_parts.factor * checksums.by_hour) != 0
        or (
            sum(link_parts.factor * checksums.by_quarter) != 0
            and not bool_or(checksums.least_minutes = 60 and checksums.programme not in ('day_ahead', 'operation'))
        )
),

wanted as (
    select
        *,
        true as is_suspect
    from suspect_days
    union all by name
    select distinct
        unit,
        date as delivery_date
    from {{ source('inputs', 'limits') }}
    union all by name
    select distinct
        unit,
        delivery_date
    from {{ ref('programme_steps') }}
    where kind = 'phase_1'
    union all by name
    select distinct
        unit,
        delivery_date
    from {{ ref('intraday_trades') }}
    union all by name
    select
        unit,
        delivery_date
    from {{ ref('unit_days') }}
    where testing or unit in (select members.unit from {{ source('inputs', 'offer_units') }} as members)
),

watched_days as (
    select
        unit,
        delivery_date,
        count(is_suspect) > 0 as is_suspect
    from wanted
    where delivery_date >= {{ setting('first_day') }}
    group by unit, delivery_date
),

-- A step takes the name of a programme, and has no place in a file.
programme_rows as (
    select
        programme,
        unit,
        date as delivery_date,
        start_utc,
        minutes,
        energy_mwh,
        source_file,
        source_row
    from {{ source('inputs', 'schedules') }}
    union all by name
    select
        step as programme,
        unit,
        delivery_date,
        start_utc,
        minutes,
        energy_mwh
    from {{ ref('programme_steps') }}
)

select
    programme_rows.*,
    watched_days.is_suspect
from programme_rows
inner join watched_days
    on programme_rows.unit = watched_days.unit and programme_rows.delivery_date = watched_days.delivery_date

-- One row per quarter-hour, from the start of the previous month to the day after this one, with its edition
-- and a column for each provision of the law.
-- Built from UTC, because a Madrid clock time can be ambiguous or absent.

with settings as (
    select * from {{ source('stages', 'run_settings') }}
),

instants as (
    select
        unnest(range(
            timezone('UTC', timezone('Europe/Madrid', first_day - interval 1 month)),
            timezone('UTC', timezone('Europe/Madrid', last_day + interval 2 day)),
            interval 15 minute
        )) as start_utc
    from settings
),

local_times as (
    select
        start_utc,
        timezone('Europe/Madrid', timezone('UTC', start_utc)) as start_local,
        cast(start_local as date) as delivery_date,
        cast(row_number() over (partition by delivery_date order by start_utc) as integer) as quarter
    from instants
),

edition_spans as (
    select
        edition,
        valid_from,
        lead(valid_from) over (order by valid_from) - 1 as valid_to
    from {{ ref('editions') }}
),

-- A forced edition moves the day whose rules apply into that edition's span.
rule_dates as (
    select
        local_times.*,
        local_times.delivery_date between settings.first_day and settings.last_day as in_month,
        least(greatest(local_times.delivery_date, forced.valid_from), forced.valid_to) as rule_date
    from local_times
    cross join settings
    left join edition_spans as forced on settings.forced_edition = forced.edition
),

-- A provision that has no value is a citation.
in_force as (
    select
        days.rule_date,
        provisions.name,
        arg_max(coalesce(provisions.value, provisions.reference), provisions.valid_from) as provision
    from (select distinct rule_date from rule_dates) as days
    inner join {{ ref('provisions') }} as provisions on days.rule_date >= provisions.valid_from
    group by days.rule_date, provisions.name
),

day_provisions as (
    select
        rule_date,
        cast(columns('^(is|has)_') as boolean),
        cast(columns('_minutes$') as integer),
        columns('_section$')
    from (pivot in_force on name using any_value(provision) group by rule_date)
)

select
    rule_dates.*,
    (rule_dates.quarter + 3) // 4 as hour,
    (rule_dates.quarter - 1) % 4 + 1 as quarter_of_hour,
    {{ hour_of('rule_dates.start_utc') }} as hour_start_utc,
    cast(rule_dates.start_local as time) as clock_time,
    edition_spans.edition,
    day_provisions.* exclude (rule_date)
from rule_dates
left join day_provisions on rule_dates.rule_date = day_provisions.rule_date
asof left join edition_spans on rule_dates.rule_date >= edition_spans.valid_from

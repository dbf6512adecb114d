-- One row per period that needed a start, under the 2024 edition (P.O. 14.4 §20.1, §21.1).
-- The start's cost is shared equally by its redispatched periods, up to the first break.

with redispatched as (
    select
        unit,
        delivery_date,
        process,
        code,
        start_utc,
        min(minutes) as minutes
    from {{ ref('redispatch_periods') }}
    where edition = '2024' and has_complex_offer and (process = 'phase_1' or calculation is distinct from 'simple')
    group by all
),

edges as (
    select
        *,
        coalesce(start_utc > max(start_utc + to_minutes(minutes)) over (
            partition by unit, delivery_date, process order by start_utc
            rows between unbounded preceding and 1 preceding
        ), true) as opens_run
    from redispatched
),

runs as (
    select
        *,
        max(if(opens_run, start_utc, null)) over (
            partition by unit, delivery_date, process order by start_utc rows unbounded preceding
        ) as run_start_utc,
        min(start_utc) over (partition by unit, process, {{ hour_of('start_utc') }}) as first_of_hour_utc
    from edges
),

opened as (
    select
        starts.*,
        runs.run_start_utc
    from {{ ref('starts') }} as starts
    inner join runs
        on
            starts.unit = runs.unit and starts.process = runs.process
            and starts.start_utc = {{ hour_of('runs.start_utc') }} and runs.start_utc = runs.first_of_hour_utc
    where starts.paid_as != 'not made'
),

shares as (
    select
        runs.*,
        opened.scheduled_as,
        opened.paid_as,
        opened.paid_eur as start_cost_eur,
        days.offer_evidence,
        count(*) over opened_run as periods_needing_start,
        max(runs.start_utc + to_minutes(runs.minutes)) over opened_run as run_end_utc,
        runs.run_start_utc - interval 6 hour as looked_from_utc,
        cast(abs(opened.paid_eur) * 100 as bigint) as cost_cents,
        -- The first periods take the spare cents, so that the shares add up to the cost.
        if(
            row_number() over (opened_run order by runs.start_utc) <= cost_cents % periods_needing_start, 0.01, 0
        ) as spare_cent_eur
    from runs
    inner join
        opened
        on runs.unit = opened.unit and runs.process = opened.process and runs.run_start_utc = opened.run_start_utc
    inner join {{ ref('complex_days') }} as days
        on runs.unit = days.unit and runs.delivery_date = days.delivery_date and runs.process = days.process
    window opened_run as (partition by runs.unit, runs.process, runs.run_start_utc)
),

lines as (
    select
        unit,
        process,
        code,
        start_utc,
        minutes,
        cast(sign(start_cost_eur) * (cost_cents // periods_needing_start * 0.01 + spare_cent_eur) as decimal(18, 2))
            as price,
        {{ terms('start_cost_eur', 'periods_needing_start', 'spare_cent_eur', 'scheduled_as', 'paid_as') }} as terms,
        [
            offer_evidence,
            {{ span_evidence('redispatch', 'redispatches', 'run_start_utc', 'run_end_utc', 'unit') }},
            {{ span_evidence('PDBF', 'schedules', 'looked_from_utc', 'run_end_utc', 'unit') }},
            {{ span_evidence('PHFC', 'schedules', 'looked_from_utc', 'run_end_utc', 'unit') }},
            {{ measure_evidence('looked_from_utc', 'run_end_utc', 'unit') }}
        ] as evidence
    from shares
    union all by name
    select
        runs.unit,
        runs.process,
        runs.code,
        runs.start_utc,
        runs.minutes,
        concat(
            'whether the unit had to start depends on the ',
            days.base_programme,
            ' of ',
            days.delivery_date,
            ', which is missing'
        ) as gap,
        [days.offer_evidence] as evidence
    from runs
    inner join {{ ref('complex_days') }} as days
        on runs.unit = days.unit and runs.delivery_date = days.delivery_date and runs.process = days.process
    where runs.opens_run and not days.has_base_programme
)

select
    * exclude (process),
    'start_up' as component,
    process || '.start' as rule,
    process as item,
    'up' as direction,
    cast(1 as decimal(18, 3)) as quantity,
    'share' as quantity_unit,
    'offer' as price_source
from lines

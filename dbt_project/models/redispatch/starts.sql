-- One row per scheduled start, revised against the measures (P.O. 3.2 Annex I.2; P.O. 14.4 §20.1.1).
-- Series A is the redispatched programme; series B, for phase 1 before the 2024 edition, is the PHFC.
{{ config(tags=['stored']) }}

with series as (
    select
        hours.* exclude (programme_mwh),
        kinds.series,
        -- The 2024 edition pays a start apart from the energy, so not one that the market called for anyway.
        days.edition = '2024' and hours.programme_mwh > hours.redispatched_mwh as is_market_start,
        if(kinds.series = 'A', hours.programme_mwh, hours.phfc_mwh) > 0 as is_programmed,
        to_hours(cast(coefficients.hot_start_hours as integer)) as hot_span
    from {{ ref('complex_hours') }} as hours
    inner join {{ ref('complex_days') }} as days
        on hours.unit = days.unit and hours.delivery_date = days.delivery_date and hours.process = days.process
    inner join {{ ref('day_coefficients') }} as coefficients on hours.delivery_date = coefficients.delivery_date
    cross join (values ('A'), ('B')) as kinds (series)
    where kinds.series = 'A' or (hours.process = 'phase_1' and days.edition != '2024')
),

history as (
    select
        *,
        max(if(is_programmed, start_utc, null)) over earlier as last_programmed_utc,
        max(if(measure_mwh > 0, start_utc, null)) over earlier as last_produced_utc,
        max(if(measure_mwh is null, start_utc, null)) over earlier as last_unmeasured_utc,
        -- Hours of one unbroken programmed run share the count of idle hours before them.
        count(*) filter (where not is_programmed) over earlier as run_number
    from series
    window earlier as (
        partition by unit, delivery_date, process, series order by start_utc
        rows between unbounded preceding and 1 preceding
    )
),

programmed as (
    select
        *,
        min(start_utc) over (partition by unit, delivery_date, process, series, run_number) as first_utc
    from history
    where is_programmed
),

runs as (
    select
        unit,
        delivery_date,
        process,
        series,
        any_value(hot_span) as hot_span,
        min(start_utc) as run_start_utc,
        arg_min(redispatched_mwh > 0 and not is_market_start, start_utc) as is_opened_by_redispatch,
        min(last_programmed_utc) filter (where last_programmed_utc < first_utc) as programmed_before_utc,
        min(start_utc) filter (where measure_mwh > 0) as produced_utc,
        min(start_utc) filter (where measure_mwh is null) as unmeasured_utc,
        arg_min_null(last_produced_utc, start_utc) filter (where measure_mwh > 0) as produced_before_utc,
        arg_min_null(last_unmeasured_utc, start_utc) filter (where measure_mwh > 0) as unmeasured_before_utc
    from programmed
    group by unit, delivery_date, process, series, run_number
    having bool_and(is_on_day)
),

revised as (
    select
        *,
        if(programmed_before_utc >= run_start_utc - hot_span, 'hot', 'cold') as scheduled_as,
        coalesce(
            unmeasured_utc < coalesce(produced_utc, 'infinity') or unmeasured_before_utc >= produced_utc - hot_span,
            false
        ) as lacks_measure,
        case
            when lacks_measure then scheduled_as
            when produced_utc is null or produced_before_utc = produced_utc - interval 1 hour then 'not made'
            when produced_before_utc >= produced_utc - hot_span then 'hot'
            else scheduled_as
        end as paid_as
    from runs
    where series = 'B' or is_opened_by_redispatch
)

select
    revised.unit,
    revised.delivery_date,
    revised.process,
    revised.series,
    revised.run_start_utc as start_utc,
    revised.scheduled_as,
    revised.paid_as,
    revised.lacks_measure,
    case revised.paid_as when 'cold' then days.cold_start_eur when 'hot' then days.hot_start_eur else 0 end as paid_eur,
    if(revised.scheduled_as = 'cold', days.cold_start_eur, days.hot_start_eur) as scheduled_eur
from revised
inner join {{ ref('complex_days') }} as days
    on revised.unit = days.unit and revised.delivery_date = days.delivery_date and revised.process = days.process

-- What the complex offer pays for each start. One physical start is paid once: real-time energy adds none if it
-- runs into a run whose start phase 1 pays, or if the measures show one ramp for both. A month is settled without the
-- next one, so at its end real time pays, and it is the next month's phase 1 that adds none.
{{ config(tags=['stored']) }}

with revised as (
    select
        *,
        row_number() over (order by series_id, start_utc) as start_id
    from {{ ref('revised_starts') }}
),

same_starts as (
    select
        real_time.start_id as real_time_id,
        phase_1.start_id as phase_1_id,
        not real_time.in_month and real_time.has_offer and real_time.paid_as != 'not made' as is_paid_last_month,
        -- A complex price pays no more than the PHFC costs, so a start that the PHFC lacks is not paid in phase 1.
        phase_1.series = if(phase_1.has_complex_price and phase_1.has_phfc, 'B', 'A') as is_paid_in_phase_1
    from revised as real_time
    inner join revised as phase_1 on real_time.unit = phase_1.unit
    where
        real_time.process = 'real_time' and phase_1.process = 'phase_1' and phase_1.paid_as != 'not made'
        and (
            (real_time.start_utc <= phase_1.start_utc and real_time.run_end_utc > phase_1.coupled_from_utc)
            or real_time.ramp_start_utc = phase_1.ramp_start_utc
        )
),

-- The day before the month. Without its redispatches, or a unit's complex offer, nothing tells what it paid.
eve as (
    select
        settings.first_day,
        settings.last_day,
        exists(
            select given.unit from {{ source('inputs', 'redispatches') }} as given
            where given.date < settings.first_day
        ) as has_redispatches
    from {{ source('stages', 'run_settings') }} as settings
),

untold_units as (
    select unit from {{ ref('redispatch_methods') }}
    where not in_month and (not has_complex_offer or method = 'complex_unknown')
),

starts as (
    select
        * replace (if(
            start_id in (select same.phase_1_id from same_starts as same where same.is_paid_last_month),
            'paid last month', paid_as
        ) as paid_as)
    from revised
    where in_month and start_id not in (select same.real_time_id from same_starts as same where same.is_paid_in_phase_1)
)

select
    starts.unit,
    starts.delivery_date,
    starts.process,
    starts.series,
    starts.start_utc,
    starts.scheduled_as,
    starts.paid_as,
    starts.lacks_measure,
    case starts.paid_as when 'cold' then starts.cold_start_eur when 'hot' then starts.hot_start_eur else 0 end
        as paid_eur,
    if(starts.scheduled_as = 'cold', starts.cold_start_eur, starts.hot_start_eur) as scheduled_eur,
    starts.run_end_utc,
    if(starts.lacks_measure, null, starts.ramp_start_utc) as ramp_start_utc,
    starts.lacks_day_before,
    starts.paid_as in ('cold', 'hot') as is_paid,
    is_paid and starts.delivery_date = eve.first_day
    and if(
        starts.lacks_measure,
        starts.coupled_from_utc <= starts.day_start_utc, starts.ramp_start_utc < starts.day_start_utc
    )
    and (not eve.has_redispatches or starts.unit in (select untold_units.unit from untold_units)) as may_be_last_months,
    is_paid and starts.delivery_date = eve.last_day and starts.process = 'real_time'
    and starts.run_end_utc = starts.day_end_utc as may_be_next_months
from starts
cross join eve

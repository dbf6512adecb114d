-- What the complex offer pays for each start. One physical start is paid once: real-time energy adds none if it
-- runs into a run whose start phase 1 pays, or if the measures show one ramp for both.
{{ config(tags=['stored']) }}

with revised as (
    select * from {{ ref('revised_starts') }}
),

-- Before 2024 phase 1 pays no more than the PHFC costs, so a start that the PHFC lacks is not paid there.
paid_in_phase_1 as (
    select * from revised
    where process = 'phase_1' and paid_as != 'not made' and series = if(edition != '2024' and has_phfc, 'B', 'A')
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
    starts.lacks_day_before
from revised as starts
anti join paid_in_phase_1 as paid
    on
        starts.process = 'real_time' and starts.unit = paid.unit
        and (
            paid.start_utc between starts.start_utc and starts.run_end_utc
            or starts.ramp_start_utc = paid.ramp_start_utc
        )

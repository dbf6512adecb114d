-- One row per unit and day with a start that was judged by telemetry. The operator judges it by the meter.
{{ config(tags=['findings']) }}

select distinct {{ finding(
    'info', 'start_on_telemetry',
    message('A start was confirmed or revised by telemetry, because the inputs hold no meter for some of its hours.'),
    'starts.unit', 'starts.delivery_date', reference="'P.O. 14.4 §20.1.1'"
) }}
from {{ ref('revised_starts') }} as starts
semi join {{ ref('hourly_measures') }} as measures
    on
        starts.unit = measures.unit and measures.uses_telemetry
        and measures.start_utc between starts.judged_from_utc and coalesce(starts.produced_utc, starts.run_end_utc)
where not starts.lacks_measure

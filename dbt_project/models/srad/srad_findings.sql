-- One row per unit and hour charged for unavailable power although P.O. 14.4 §18.2 exempts that hour: the hour of
-- an activation, the two after it, and the one before an activation in a first quarter-hour.
{{ config(tags=['findings']) }}

with exempt_hours as (
    select
        unit,
        {{ hour_of('start_utc') }} + to_hours(unnest(range(if(minute(start_utc) = 0, -1, 0), 3))) as start_utc
    from {{ ref('srad_energy_lines') }}
)

select {{ finding(
    'warning', 'srad_hour_exempt',
    "concat(lines.unavailable_mw, ' MW are charged as unavailable, for ', -priced.amount_eur, ' EUR, in an hour that is exempt because the service was activated in it or next to it. The charge follows the figure of the operator, and can be claimed back')",
    'lines.unit', 'lines.date', 'lines.period', 'lines.source_file', 'lines.source_row', "'P.O. 14.4 §18.2'",
    'lines.unavailable_mw', '-priced.amount_eur'
) }}
from {{ ref('srad_capacity_lines') }} as lines
semi join exempt_hours on lines.unit = exempt_hours.unit and lines.start_utc = exempt_hours.start_utc
inner join {{ ref('services_ledger') }} as priced
    on ends_with(priced.rule_id, '.' || lines.rule) and lines.unit = priced.unit and lines.start_utc = priced.start_utc
where priced.component = 'srad_unavailable'

-- One row per BRP, demand unit and hour, with the sum of the measures of that hour's imbalance periods.
-- That is null if any of them lacks its measure.

select
    brp,
    unit,
    {{ hour_of('start_utc') }} as start_utc,
    cast({{ if_all_known('sum', 'measure_mwh') }} as decimal(18, 3)) as measure_mwh,
    {% for flag in ['follows_programme', 'lacks_balance', 'meter_differs', 'is_taken_as_stopped', 'uses_telemetry'] -%}
        bool_or({{ flag }}) as {{ flag }},
    {% endfor -%}
    min(missing) filter (where positions.measure_mwh is null) as missing
from {{ ref('member_positions') }} as positions
where is_demand
group by all

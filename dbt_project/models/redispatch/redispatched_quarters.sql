-- A unit's programmes, real-time minimum limit and upward redispatch, in the quarter-hours that starts and delivery
-- checks look at. An absent programme row is zero here: whoever reads a programme first asks whether it is missing.

with hours as (
    select
        unit,
        hour_start_utc
    from {{ ref('redispatch_rows') }}
    where process != 'phase_2' and (direction = 'up' or is_downward_checked)
    union
    select
        unit,
        unnest(range(looked_from_utc, day_end_utc, interval 1 hour)) as hour_start_utc
    from {{ ref('complex_days') }}
),

given as (
    select
        columns('^(unit|start_utc|minutes|energy_mwh)$'),
        programme as figure
    from {{ source('inputs', 'schedules') }}
    where programme in ('PDBF', 'PDVP', 'PHFC') and unit in (select hours.unit from hours)
    union all by name
    select
        columns('^(unit|start_utc|minutes)$'),
        if(minutes = 60, min_mw, {{ quarter_of('min_mw') }}) as energy_mwh,
        'limit' as figure
    from {{ source('inputs', 'limits') }}
    where process = 'real_time' and min_mw > 0
    union all by name
    select
        columns('^(unit|start_utc|minutes|energy_mwh)$'),
        process as figure
    from {{ source('inputs', 'redispatches') }}
    inner join {{ ref('redispatch_codes') }} using (code)
    where energy_mwh > 0 and process in ('phase_1', 'real_time')
),

wanted as (
    select given.* from given
    semi join hours on given.unit = hours.unit and {{ hour_of('given.start_utc') }} = hours.hour_start_utc
),

figures as (
    select * from ({{ by_quarter('wanted', ['unit', 'figure', 'minutes']) }})
    union all by name
    select
        unit,
        unnest(range(hour_start_utc, hour_start_utc + interval 1 hour, interval 15 minute)) as start_utc
    from hours
)

select
    unit,
    start_utc,
    {{ hour_of('start_utc') }} as hour_start_utc,
    {% for figure, name in [
        ('PDBF', 'pdbf'), ('PDVP', 'pdvp'), ('PHFC', 'phfc'), ('phase_1', 'phase_1_up'), ('real_time', 'real_time_up')
    ] %}
        cast(sum(if(figure = '{{ figure }}', energy_mwh, 0)) as decimal(18, 3)) as {{ name }}_mwh,
    {% endfor %}
    any_value(if(figure = 'limit', energy_mwh, null)) as limit_mwh,
    any_value(if(figure = 'limit', minutes, null)) as limit_minutes
from figures
group by unit, start_utc

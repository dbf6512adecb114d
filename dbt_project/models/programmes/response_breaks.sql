-- One row per unit, quarter-hour and direction in which tertiary power was not there within its time, or in which
-- telemetry cannot tell (P.O. 7.3 §4, §7, §9).
--
-- A scheduled activation is ordered 15 minutes ahead, so it is due when its quarter-hour starts. A direct one is due
-- 15 minutes after it starts, which is the same minute of the next quarter-hour.
-- A run keeps each quarter-hour's lowest, highest and mean power. The highest shows whether the power was reached.
-- If it was there from the due minute on, the mean cannot be below the lowest until then and the target after it.
{{ config(materialized='ephemeral') }}

with activations as (
    select
        *,
        if(direction = 'up', 1, -1) as side,
        -- An activation that starts in the quarter-hour is not due in it. Its power may be there, or not yet.
        kind != 'scheduled' and coalesce(quarter, 'q0') = 'q0' as is_starting,
        -- A row that gives only energy is taken at its most lenient: it started at the last minute.
        if(kind = 'direct', coalesce(start_minute, 14), 0) as first_minute,
        coalesce(power_mw, abs(energy_mwh) * if(kind = 'direct' and is_starting, 60, 4)) as full_mw
    from {{ ref('tertiary_energy') }}
    where in_month
),

due as (
    select
        own.unit,
        own.delivery_date,
        own.start_utc,
        own.side,
        sum(own.full_mw) as due_mw,
        max(own.first_minute) as due_minute,
        bool_and(own.kind = 'scheduled') as is_scheduled,
        min(struct_pack(own.source_file, own.source_row)) as first_row
    from activations as own
    where not own.is_starting
    group by all
),

telemetry as (
    select * from {{ source('inputs', 'telemetry_quarters') }}
    where energy_mwh is not null and unit in (select due.unit from due)
),

-- Most activations of a large month have no telemetry, and their programmes need not be read.
judged as (
    select
        due.*,
        inputs.latest
    from due
    semi join telemetry using (unit, start_utc)
    inner join {{ ref('held_inputs') }} as inputs using (unit, delivery_date)
),

judged_rows as (
    select schedules.* from {{ source('inputs', 'schedules') }} as schedules
    semi join judged
        on
            schedules.unit = judged.unit and schedules.programme = judged.latest
            and {{ hour_of('schedules.start_utc') }} = {{ hour_of('judged.start_utc') }}
    union all by name
    select
        steps.unit,
        steps.start_utc,
        steps.minutes,
        steps.energy_mwh
    from {{ ref('programme_steps') }} as steps
    semi join judged
        on steps.unit = judged.unit and steps.delivery_date = judged.delivery_date and judged.latest = 'PHFC'
    where steps.step = 'operation'
    union all by name
    select
        given.unit,
        given.start_utc,
        given.minutes,
        given.energy_mwh
    from {{ source('inputs', 'other_energy') }} as given
    semi join judged on given.unit = judged.unit and given.date = judged.delivery_date
    where given.kind in ('secondary', 'tracking')
),

programmed as (
    select
        unit,
        start_utc,
        sum(energy_mwh) as energy_mwh,
        bool_or(programme like 'P48%' and minutes = 60) as is_hourly_p48
    from ({{ by_quarter('judged_rows', ['unit', 'programme', 'minutes']) }})
    group by unit, start_utc
),

-- The target leaves out what is starting in the same direction, and counts in full what is starting against it.
starting as (
    select
        due.unit,
        due.start_utc,
        due.side,
        sum(4 * due.side * others.energy_mwh + if(others.side = due.side, 0, others.full_mw)) as allowed_mw
    from due
    inner join activations as others on due.unit = others.unit and due.start_utc = others.start_utc
    where others.is_starting
    group by all
),

-- A zone that regulates and has no unit in the inputs may hold any of them.
unplaced_zone_days as (
    select distinct given.date from {{ source('inputs', 'other_energy') }} as given
    anti join {{ ref('unit_days') }} as units on given.unit = units.unit and given.date = units.delivery_date
    anti join {{ ref('unit_days') }} as members on given.unit = members.zone and given.date = members.delivery_date
    where given.kind = 'secondary'
),

-- Every power is multiplied by `side`, so that more is always better.
powers as (
    select
        due.*,
        inputs.latest,
        inputs.is_latest_final,
        programmed.is_hourly_p48,
        units.unit is not null as is_listed,
        (units.zone is not null or due.delivery_date in (select days.date from unplaced_zone_days as days))
        and not list_contains(inputs.held, 'secondary') as is_moved_by_zone,
        -- The European platform ramps a scheduled activation across the ends of its quarter-hour.
        calendar.is_tertiary_cleared_in_europe and due.is_scheduled as is_ramped,
        during.sample_count,
        4 * due.side * coalesce(programmed.energy_mwh, 0) - coalesce(starting.allowed_mw, 0) as target_mw,
        cast(
            greatest(4 * settings.reconcile_deviation_mwh, abs(target_mw) * settings.reconcile_deviation_share)
            as decimal(18, 3)
        ) as margin_mw,
        target_mw - margin_mw as goal_mw,
        4 * due.side * during.energy_mwh as mean_mw,
        if(due.side = 1, during.min_mw, -during.max_mw) as worst_mw,
        if(due.side = 1, during.max_mw, -during.min_mw) as best_mw,
        if(due.side = 1, earlier.max_mw, -earlier.min_mw) as best_before_mw
    from due
    inner join {{ ref('calendar') }} as calendar using (start_utc, delivery_date)
    inner join {{ ref('held_inputs') }} as inputs using (unit, delivery_date)
    left join {{ ref('unit_days') }} as units using (unit, delivery_date)
    left join programmed using (unit, start_utc)
    left join starting using (unit, start_utc, side)
    left join telemetry as during using (unit, start_utc)
    left join telemetry as earlier on due.unit = earlier.unit and due.start_utc - interval 15 minute = earlier.start_utc
    cross join {{ source('stages', 'run_settings') }} as settings
    where calendar.has_tertiary_text
),

verdicts as (
    select
        *,
        cast(side * target_mw as decimal(18, 3)) as signed_target_mw,
        best_mw >= goal_mw as is_reached,
        is_reached and (
            is_ramped or best_before_mw >= goal_mw
            or 15 * (mean_mw - worst_mw) >= (15 - due_minute) * (goal_mw - worst_mw)
        ) as is_in_time,
        -- A sample shows a change up to one step late, so a breach is shown only from one step after the due minute.
        (15 - due_minute) * sample_count - 15 as shown_share,
        case
            when sample_count < 3 or shown_share < 0 then false
            when not is_reached then true
            else 15 * sample_count * (mean_mw - worst_mw) < shown_share * (goal_mw - worst_mw)
        end as is_shown,
        case
            when mean_mw is null then 'telemetry'
            when latest is null then 'P48'
            when not is_listed then 'unit_row'
            when is_hourly_p48 then 'quarter_hours'
            when is_moved_by_zone then 'secondary'
            when is_in_time then null
            when not is_shown then 'samples'
            when is_reached and best_before_mw is null then 'telemetry'
            -- Energy that the inputs lack may have moved the target, unless the unit got there or never left.
            when not is_latest_final and not is_reached and abs(mean_mw + due_mw - target_mw) > margin_mw then 'P48'
        end as missing_input
    from powers
)

select
    'tertiary_response_late' as check_id,
    unit,
    start_utc,
    15 as minutes,
    first_row.source_file,
    first_row.source_row,
    if(missing_input is null, side * round(0.25 * greatest(mean_mw - target_mw, -due_mw), 3), null) as size_mwh,
    case
        when missing_input is not null then null
        when is_reached then {{ message(
            '{mw} MW were due from minute {minute} of the quarter-hour, and came later',
            mw='signed_target_mw', minute='due_minute'
        ) }}
        else {{ message(
            '{mw} MW were due from minute {minute} of the quarter-hour, and the nearest sample was {nearest_mw} MW',
            mw='signed_target_mw', minute='due_minute', nearest_mw='cast(side * best_mw as decimal(18, 3))'
        ) }}
    end as detail,
    if(missing_input is null, null, [missing_input]) as missing
from verdicts
where missing_input is not null or is_in_time is not true

-- One row per programme and period beyond a security limit, or in which that cannot be told (P.O. 3.2 §6.1.5).
-- An outage leaves the limit in place but excuses the unit (§6.3), and so does the operator's own redispatch (§7.1).
{{ config(materialized='ephemeral') }}

with limits as (
    select * from {{ ref('security_limits') }}
),

-- The PHFC is always asked for, since it shows what the holder did in the markets.
binding as (
    select
        limits.* replace (days.programme as programme)
    from limits
    inner join {{ ref('programme_days') }} as days
        on limits.delivery_date = days.delivery_date and limits.programme = replace(days.programme, 'CIERRE', '')
    where limits.programme != 'PHFC'
    union all
    select * from limits
    where programme = 'PHFC'
),

limited_schedules as (
    select * from {{ ref('watched_schedules') }}
    semi join limits using (unit, delivery_date)
),

quarters as (
    {{ by_quarter('limited_schedules', ['unit', 'programme', 'minutes']) }}
),

limited_steps as (
    select * from {{ ref('programme_steps') }}
    semi join limits using (unit, delivery_date)
    where step = 'operation'
),

moves as (
    select
        unit,
        start_utc,
        sum(if(kind = 'real_time', energy_mwh, 0)) as real_time_mwh,
        sum(if(kind = 'deviation', energy_mwh, 0)) as deviation_mwh,
        sum(if(kind in ('real_time', 'deviation'), 0, energy_mwh)) as balancing_mwh
    from ({{ by_quarter('limited_steps', ['unit', 'kind']) }})
    group by unit, start_utc
),

outages as (
    select
        limits.unit,
        limits.start_utc,
        min(outages.available_mw) as available_mw
    from limits
    inner join {{ source('inputs', 'unavailability') }} as outages
        on
            limits.unit = outages.unit
            and limits.start_utc < outages.to_time and limits.start_utc + interval 15 minute > outages.from_time
    group by limits.unit, limits.start_utc
),

compared as (
    select
        binding.*,
        inputs.held,
        {{ setting('reconcile_programme_mwh') }} as rounding_mwh,
        -- An hourly programme can be set against quarter-hourly redispatches only by the whole hour.
        if(binding.turn = 1, greatest(binding.minutes, programmed.minutes), binding.minutes) as span_minutes,
        binding.programme like 'P48%' as is_operating,
        -- Only a limit that keeps the unit running can be out of its reach.
        binding.side * binding.limit_mw < 0 as keeps_running,
        0.25 * if(
            keeps_running,
            sign(binding.limit_mw) * least(abs(binding.limit_mw), outages.available_mw),
            binding.limit_mw
        ) as bound_mwh,
        coalesce(programmed.energy_mwh, 0) as programmed_mwh,
        binding.side * (programmed_mwh - bound_mwh) as beyond_mwh,
        if(
            is_operating,
            greatest(0, binding.side * (moves.deviation_mwh + if(binding.turn < 3, moves.real_time_mwh, 0))),
            0
        ) as excused_mwh,
        -- The PHFC with its balancing energy, which must respect the limit too.
        binding.side * (coalesce(phfc.energy_mwh, 0) + coalesce(moves.balancing_mwh, 0) - bound_mwh) as phfc_beyond_mwh
    from binding
    inner join {{ ref('held_inputs') }} as inputs using (unit, delivery_date)
    left join quarters as programmed using (unit, programme, start_utc)
    left join moves using (unit, start_utc)
    left join outages using (unit, start_utc)
    left join quarters as phfc
        on binding.unit = phfc.unit and binding.start_utc = phfc.start_utc and phfc.programme = 'PHFC'
),

periods as (
    select
        unit,
        programme,
        side,
        turn,
        if(span_minutes = 60, {{ hour_of('start_utc') }}, start_utc) as start_utc,
        span_minutes as minutes,
        min(struct_pack(source_file, source_row, limit_mw)) as stated,
        sum(beyond_mwh - excused_mwh) as excess_mwh,
        excess_mwh > any_value(rounding_mwh) as is_beyond,
        if(bool_and(list_contains(held, 'PHFC')), sum(phfc_beyond_mwh) > any_value(rounding_mwh), null)
            as is_phfc_beyond,
        case
            when not bool_and(list_contains(held, programme)) then programme
            -- Whatever its PDBF, a sale unit must keep the energy that it was obliged to add.
            when bool_or(lacks_pdbf) and not (is_beyond and side = -1 and bool_and(is_sale)) then 'PDBF'
            when not is_beyond then null
            when turn = 1 and 15 * count(*) < span_minutes then 'quarter_hours'
            -- A unit in testing may keep its PDBF.
            when
                turn = 2 and side = 1 and bool_and(testing is null)
                and sum(pdbf_mwh) > 0 and sum(programmed_mwh) <= sum(pdbf_mwh)
                then 'testing'
            -- A limit that the PHFC keeps and the PDVP does not may have been set between them.
            when programme = 'PDVP' and bool_and(not is_process_given) and not is_phfc_beyond then 'process'
            -- What came after the PHFC may be an outage or the operator's own doing.
            when
                bool_and(is_operating and (keeps_running or turn = 1) and not list_contains(held, 'real_time'))
                and is_phfc_beyond is not true
                then 'real_time'
        end as missing_input
    from compared
    group by unit, programme, side, turn, if(span_minutes = 60, {{ hour_of('start_utc') }}, start_utc), span_minutes
)

select
    if(side = 1, 'above_lpma', 'below_lpmi') as check_id,
    unit,
    programme,
    start_utc,
    minutes,
    stated.source_file,
    stated.source_row,
    case
        when missing_input is not null then null
        when turn = 1 then {{ message('its redispatch set a limit of {mw} MW', mw='stated.limit_mw') }}
        else {{ message('the limit is {mw} MW', mw='stated.limit_mw') }}
    end as detail,
    if(missing_input in (programme, 'PDBF'), null, round(side * excess_mwh, 3)) as size_mwh,
    if(missing_input is null, null, [missing_input]) as missing
from periods
where is_beyond or missing_input is not null

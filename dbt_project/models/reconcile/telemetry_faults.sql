-- One row per unit and quarter-hour whose telemetry is at fault, with the kind of fault.
-- Telemetry is set against the meter, at the meter's resolution, or against the schedule if there is no meter.
-- A period that disagrees takes the first pattern that explains enough of its day: sign, shift, frozen, scale.

{% set mismatch_mwh = setting('reconcile_mismatch_mwh') %}
{% set mismatch_share = setting('reconcile_mismatch_share') %}
{% set shift_quarters = setting('reconcile_shift_quarters') %}

with quarters as not materialized (
    select
        *,
        if(is_hourly_meter, hour_start_utc, start_utc) as period_utc
    from {{ ref('watched_quarters') }}
    where has_telemetry
),

-- The few hourly meters are grouped apart, so that the many quarter-hours need no grouping.
periods as not materialized (
    select
        columns('^(unit|delivery_date|period_utc|telemetry_mwh|min_mw|max_mw)$'),
        1 as quarter_count,
        coalesce(meter_mwh, schedule_mwh) as reference_mwh,
        meter_mwh is not null as is_metered
    from quarters
    where not is_hourly_meter and telemetry_mwh is not null
    union all by name
    select
        unit,
        delivery_date,
        period_utc,
        cast(sum(telemetry_mwh) as decimal(18, 3)) as telemetry_mwh,
        min(min_mw) as min_mw,
        max(max_mw) as max_mw,
        4 as quarter_count,
        cast(sum(meter_mwh) as decimal(18, 3)) as reference_mwh,
        true as is_metered
    from quarters
    where is_hourly_meter
    group by unit, delivery_date, period_utc
    having count(telemetry_mwh) = 4
),

disagreeing as (
    select
        *,
        quarter_count * {{ mismatch_mwh }} as floor_mwh,
        if(
            is_metered, {{ setting('reconcile_fault_periods') }}, {{ setting('reconcile_unmetered_fault_periods') }}
        ) as needed
    from periods
    where {{ differs('telemetry_mwh', 'reference_mwh', 'quarter_count * ' ~ mismatch_mwh, mismatch_share) }}
),

inverted as (
    select * from disagreeing
    where not {{ differs('-telemetry_mwh', 'reference_mwh', 'floor_mwh', mismatch_share) }}
    qualify count(*) over (partition by unit, delivery_date) >= needed
),

upright as (
    select
        disagreeing.*,
        count(*) over (partition by disagreeing.unit, disagreeing.delivery_date) as day_count,
        row_number() over (
            partition by disagreeing.unit, disagreeing.delivery_date order by disagreeing.period_utc
        ) as day_position
    from disagreeing
    anti join inverted using (unit, period_utc)
),

-- Every shift is tried on about eight periods of a day, and only those that fit half of them on the rest.
trials as (
    select
        upright.*,
        unnest(generate_series(-{{ shift_quarters }}, {{ shift_quarters }})) as shift
    from upright
    where upright.day_count >= upright.needed and upright.day_position % greatest(upright.day_count // 8, 1) = 0
),

likely_shifts as (
    select
        unit,
        delivery_date,
        shift
    from ({{ shifted_fit('trials') }})
    group by all
    having 2 * count(*) filter (where fits) >= count(*)
),

candidates as (
    select
        upright.*,
        likely_shifts.shift
    from upright
    inner join likely_shifts using (unit, delivery_date)
),

shifted_periods as (
    {{ shifted_fit('candidates') }}
),

-- A shift must explain three in four of the day's disagreements. One value alone may just be stuck.
best_shifts as (
    select
        unit,
        delivery_date,
        shift,
        min(period_utc) as first_utc,
        max(period_utc) as last_utc,
        sum(abs(telemetry_mwh - reference_mwh)) as mended_mwh
    from shifted_periods
    where fits
    group by unit, delivery_date, shift
    having
        count(*) >= min(needed) and 4 * count(*) >= 3 * max(day_count)
        and max(telemetry_mwh) - min(telemetry_mwh) > max(floor_mwh)
    qualify row_number() over (
        partition by unit, delivery_date
        order by count(*) desc, sum(abs(shifted_mwh - reference_mwh)), abs(shift), shift
    ) = 1
),

-- Among so many shifts, noise will fit one by chance. So the shift is tried on the periods that agreed too:
-- all those of its spell, and those to which it moves the spell's telemetry.
spell_periods as (
    select
        periods.*,
        best_shifts.* exclude (unit, delivery_date),
        periods.quarter_count * {{ mismatch_mwh }} as floor_mwh
    from periods
    inner join best_shifts using (unit, delivery_date)
    where
        periods.period_utc + to_minutes(15 * best_shifts.shift) between best_shifts.first_utc and best_shifts.last_utc
),

shifted_days as (
    select
        unit,
        delivery_date,
        shift
    from ({{ shifted_fit('spell_periods') }})
    group by unit, delivery_date, shift
    -- It must halve the error of a long spell, and leave a tenth of that of three periods.
    having 2 * (count(*) + 12) * sum(abs(shifted_mwh - reference_mwh)) <= count(*) * max(mended_mwh)
),

-- Consecutive periods at one value share the instant that is their start less the time so far at that value.
still_periods as (
    select
        *,
        reference_mwh * if(quarter_count = 4, 0.25, 1) as quarter_mwh,
        period_utc - to_minutes(15 * cast(
            sum(quarter_count) over (partition by unit, min_mw order by period_utc) - quarter_count as bigint
        )) as spell_key
    from periods
    where min_mw = max_mw and unit in (select upright.unit from upright)
),

signals as (
    select
        unit,
        2 * count(*) filter (where min_mw != max_mw) > count(*) as is_lively,
        max(greatest(max_mw, -min_mw)) as full_mw
    from quarters
    where telemetry_mwh != 0 and unit in (select upright.unit from upright)
    group by unit
),

-- Stillness alone is an idle or a steady plant: what it is set against must have moved. A schedule that
-- moves may just have been ignored, unless the plant was running and its telemetry usually wavers.
-- A plant at full power is still too, so what it is set against must then be off by a third.
frozen_spells as (
    select
        unit,
        min_mw,
        list(period_utc) as explained
    from still_periods
    left join signals using (unit)
    where is_metered or (min_mw != 0 and is_lively)
    group by unit, min_mw, spell_key
    having
        sum(quarter_count) >= {{ setting('reconcile_frozen_quarters') }}
        and {{ differs('max(quarter_mwh)', 'min(quarter_mwh)', mismatch_mwh, mismatch_share) }}
        and bool_or(abs(min_mw) is distinct from full_mw or 3 * abs(4 * quarter_mwh - min_mw) > full_mw)
),

patterns as (
    select
        unit,
        period_utc,
        'inverted_sign' as diagnosis,
        null as detail
    from inverted
    union all
    select
        upright.unit,
        upright.period_utc,
        'clock_shift' as diagnosis,
        {{ either(
            'shifted_days.shift > 0',
            message('Telemetry is stamped {minutes} minutes late', minutes='15 * shifted_days.shift'),
            message('Telemetry is stamped {minutes} minutes early', minutes='-15 * shifted_days.shift')
        ) }} as detail
    from upright
    inner join shifted_days using (unit, delivery_date)
    left join shifted_periods using (unit, period_utc, shift)
    -- At the end of the data there is nothing to shift back, and no reason to blame anything else.
    where shifted_periods.fits is not false
    union all
    select
        unit,
        unnest(explained) as period_utc,
        'frozen' as diagnosis,
        {{ message('Telemetry is frozen at {power} MW', power='cast(min_mw as decimal(18, 3))') }} as detail
    from frozen_spells
),

-- The day's typical ratio is that of its median period, kept as a fraction so that it stays exact.
ratios as (
    select
        upright.*,
        {{ divide_round('telemetry_mwh', 'reference_mwh', 6) }} as ratio,
        quantile_disc(struct_pack(ratio := ratio, top := abs(telemetry_mwh), bottom := abs(reference_mwh)), 0.5)
            over same_day as typical,
        count(*) over same_day as ratio_count
    from upright
    anti join patterns using (unit, period_utc)
    where least(telemetry_mwh, reference_mwh) > 0 or greatest(telemetry_mwh, reference_mwh) < 0
    window same_day as (partition by upright.unit, upright.delivery_date)
),

-- Without a meter, running at a steady fraction of the schedule is real unless it is out tenfold or more.
rescaled as (
    select
        *,
        if(is_metered, {{ setting('reconcile_scale_factor') }}, 10 * (1 - {{ mismatch_share }})) as least_factor,
        {{ times('telemetry_mwh', 'typical.bottom') }} as found,
        {{ times('reference_mwh', 'typical.top') }} as expected,
        {{ times('floor_mwh', 'greatest(typical.top, typical.bottom)') }} as slack
    from ratios
    where greatest(typical.top, typical.bottom) >= {{ times('least(typical.top, typical.bottom)', 'least_factor') }}
),

scaled as (
    select
        unit,
        period_utc,
        'scale_error' as diagnosis,
        {{ message(
            'Telemetry is out of scale by a factor of {factor:.12g}',
            factor="rtrim(rtrim(cast(typical.ratio as varchar), '0'), '.')"
        ) }} as detail
    from rescaled
    where not {{ differs('found', 'expected', 'slack', mismatch_share) }}
    qualify count(*) over (partition by unit, delivery_date) >= greatest(needed, ratio_count // 2 + 1)
),

all_patterns as (
    select * from patterns
    union all
    select * from scaled
),

explained as (
    select * from all_patterns
    qualify row_number() over (
        partition by unit, period_utc order by list_position(['inverted_sign', 'clock_shift', 'frozen'], diagnosis)
    ) = 1
)

select
    disagreeing.unit,
    unnest(range(
        disagreeing.period_utc, disagreeing.period_utc + to_minutes(15 * disagreeing.quarter_count), interval 15 minute
    )) as start_utc,
    coalesce(explained.diagnosis, 'meter_mismatch') as diagnosis,
    explained.detail
from disagreeing
left join explained on disagreeing.unit = explained.unit and disagreeing.period_utc = explained.period_utc
-- Unexplained and unmetered, it is the plant that left its schedule.
where disagreeing.is_metered or explained.diagnosis is not null
union all
select
    unit,
    start_utc,
    'telemetry_gap' as diagnosis,
    null as detail
from quarters
where telemetry_mwh is null

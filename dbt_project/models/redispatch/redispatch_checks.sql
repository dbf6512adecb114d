-- One row per unit, process, direction and period whose delivery is checked against the measure
-- (P.O. 3.2 Annex I.2; P.O. 14.4 §20.6, §20.7, §21.8, §21.9). `lacks` names what stops a check.

with checked_lines as (
    select
        lines.unit,
        lines.process,
        lines.direction,
        lines.start_utc,
        lines.minutes,
        lines.quantity as energy_mwh,
        lines.price,
        units.is_sale,
        -- The rows' own resolution, or the hour under §20.6; a quarter-hour wherever PMD is quarter-hourly.
        min(least(
            if(lines.process = 'phase_1' and calendar.edition = '2024', 60, lines.row_minutes),
            prices.price_minutes
        )) over (
            partition by lines.unit, lines.process, lines.direction, prices.hour_start_utc
        ) as check_minutes
    from {{ ref('redispatch_lines') }} as lines
    inner join {{ ref('quarter_prices') }} as prices on lines.start_utc = prices.start_utc
    inner join {{ ref('calendar') }} as calendar on lines.start_utc = calendar.start_utc
    inner join
        {{ ref('unit_days') }} as units
        on lines.unit = units.unit and calendar.delivery_date = units.delivery_date
    where
        lines.process in ('phase_1', 'real_time')
        and case
            when lines.direction = 'down' then units.is_sale and calendar.edition = '2024'
            else
                units.is_sale or (units.kind = 'pumping' and lines.process = 'real_time' and calendar.edition != '2013')
        end
),

checks as (
    select
        unit,
        process,
        direction,
        is_sale,
        if(check_minutes = 60, {{ hour_of('start_utc') }}, start_utc) as start_utc,
        check_minutes as minutes,
        cast(sum(energy_mwh) as decimal(18, 3)) as redispatched_mwh,
        {{ if_all_known('sum', 'cast(energy_mwh as decimal(38, 3)) * price') }} as redispatched_eur
    from ({{ by_quarter('checked_lines', ['unit', 'process', 'direction', 'is_sale', 'check_minutes', 'price']) }})
    group by all
    having sum(energy_mwh) != 0
),

checked_hours as (
    select distinct
        unit,
        {{ hour_of('start_utc') }} as hour_start_utc
    from checks
),

schedules as (
    select schedules.* from {{ source('inputs', 'schedules') }} as schedules
    semi join checked_hours
        on schedules.unit = checked_hours.unit and {{ hour_of('schedules.start_utc') }} = checked_hours.hour_start_utc
    where schedules.programme in ('PDBF', 'PDVP', 'PHFC')
),

programmes as (
    select
        unit,
        start_utc,
        sum(energy_mwh) filter (where programme = 'PDBF') as pdbf_mwh,
        sum(energy_mwh) filter (where programme = 'PDVP') as pdvp_mwh,
        sum(energy_mwh) filter (where programme = 'PHFC') as phfc_mwh
    from ({{ by_quarter('schedules', ['unit', 'programme']) }})
    group by all
),

check_quarters as (
    select
        checks.*,
        checks.start_utc + to_minutes(parts.offset_minutes) as quarter_utc
    from checks
    inner join (values (0), (15), (30), (45)) as parts (offset_minutes) on checks.minutes > parts.offset_minutes
),

quantities as (
    select
        checks.* exclude (quarter_utc),
        coalesce(sum(programmes.pdbf_mwh), 0) as pdbf_mwh,
        coalesce(sum(programmes.pdvp_mwh), 0) as pdvp_mwh,
        coalesce(sum(programmes.phfc_mwh), 0) as phfc_mwh,
        coalesce(sum(balancing.real_time_mwh), 0) as real_time_mwh,
        coalesce(sum(balancing.balancing_up_mwh), 0) as balancing_up_mwh,
        coalesce(sum(balancing.balancing_down_mwh), 0) as balancing_down_mwh,
        coalesce(sum(balancing.transfer_mwh), 0) as transfer_mwh,
        coalesce(bool_or(balancing.has_real_time_down), false) as has_real_time_down
    from check_quarters as checks
    left join programmes on checks.unit = programmes.unit and checks.quarter_utc = programmes.start_utc
    left join {{ ref('balancing_quarters') }} as balancing
        on checks.unit = balancing.unit and checks.quarter_utc = balancing.start_utc
    group by all
),

held as (
    select
        delivery_date,
        list(programme) as programmes
    from {{ ref('programme_days') }}
    group by all
),

-- Narrowed first, or the join would hash every measure of the month.
{% for measures in ['measures', 'hourly_measures'] %}
    checked_{{ measures }} as (
        select measures.* from {{ ref(measures) }} as measures
        semi join checks on measures.unit = checks.unit and measures.start_utc = checks.start_utc
    ),
{% endfor %}

measured as (
    select
        quantities.*,
        calendar.delivery_date,
        calendar.edition,
        coalesce(held.programmes, []) as programmes,
        if(quantities.minutes = 60, hourly.energy_mwh, quarterly.energy_mwh) as measure_mwh,
        quantities.balancing_up_mwh + quantities.balancing_down_mwh + quantities.real_time_mwh as net_adjustments_mwh,
        quantities.pdvp_mwh - quantities.phfc_mwh - net_adjustments_mwh as pdvp_excess_mwh,
        -- Real-time energy against the phase 1 direction excuses part of a shortfall.
        quantities.process = 'phase_1'
        and sign(quantities.real_time_mwh) = -sign(quantities.redispatched_mwh) as may_be_excused,
        may_be_excused and sign(pdvp_excess_mwh) = sign(quantities.redispatched_mwh) as is_excused
    from quantities
    inner join {{ ref('calendar') }} as calendar on quantities.start_utc = calendar.start_utc
    left join held on calendar.delivery_date = held.delivery_date
    left join checked_measures as quarterly
        on quantities.unit = quarterly.unit and quantities.start_utc = quarterly.start_utc
    left join checked_hourly_measures as hourly
        on quantities.unit = hourly.unit and quantities.start_utc = hourly.start_utc
    where not (quantities.process = 'real_time' and quantities.direction = 'up' and quantities.has_real_time_down)
),

compared as (
    select
        *,
        case
            when measure_mwh is null then 'measure'
            when process = 'phase_1' and not list_contains(programmes, 'PDVP') then 'PDVP'
            when (process = 'real_time' or may_be_excused) and not list_contains(programmes, 'PHFC') then 'PHFC'
            when is_excused and direction = 'up' and not list_contains(programmes, 'PDBF') then 'PDBF'
        end as lacks,
        case
            when not is_excused then measure_mwh
            when direction = 'up' then greatest(pdbf_mwh, measure_mwh) + least(pdvp_excess_mwh, -real_time_mwh)
            else measure_mwh + least(pdvp_excess_mwh, -real_time_mwh)
        end as counted_mwh,
        phfc_mwh + transfer_mwh + if(direction = 'up', balancing_down_mwh, balancing_up_mwh) as base_mwh,
        case
            when process = 'phase_1' then pdvp_mwh
            when is_sale then greatest(base_mwh, 0) + redispatched_mwh
            else base_mwh + redispatched_mwh
        end as required_mwh
    from measured
)

select
    * exclude (programmes),
    cast(case
        when lacks is not null then null
        when direction = 'up' then greatest(-redispatched_mwh, least(0, counted_mwh - required_mwh))
        when process = 'phase_1' then greatest(redispatched_mwh, least(0, required_mwh - counted_mwh))
        else least(-redispatched_mwh, greatest(0, counted_mwh - required_mwh))
    end as decimal(18, 3)) as shortfall_mwh
from compared

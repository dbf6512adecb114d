-- One row per group, direction and quarter-hour with net tertiary and RR energy (P.O. 14.4 §8).
-- A regulation zone is one group. A BRP's other units form an upward and a downward one.
-- `missing` names the input for want of which the group's delivery cannot be checked.

with units as (
    select * from {{ ref('unit_days') }}
),

zones as (
    select distinct
        zone,
        delivery_date
    from units
    where zone is not null
),

grouped_energy as (
    select
        balancing.*,
        calendar.delivery_date,
        calendar.is_tertiary_penalty_borrowed,
        balancing.balancing_up_mwh + balancing.balancing_down_mwh as net_mwh,
        -- Secondary energy is often given for the zone as a whole, under the zone's code.
        coalesce(units.zone, zones.zone) as in_zone,
        coalesce(in_zone, units.brp) as group_code,
        case
            when in_zone is not null then 'zone'
            when net_mwh > 0 and balancing.real_time_mwh >= 0 then 'up'
            when net_mwh < 0 and balancing.real_time_mwh <= 0 then 'down'
        end as side,
        units.participant,
        {{ has_programme("'PHFC'", 'balancing.unit', 'calendar.delivery_date') }} as has_phfc,
        {{ is_idle_day_assumed("'PHFC'", 'balancing.unit', 'calendar.delivery_date') }} as is_idle_assumed
    from {{ ref('balancing_quarters') }} as balancing
    inner join {{ ref('calendar') }} as calendar on balancing.start_utc = calendar.start_utc
    left join units on balancing.unit = units.unit and calendar.delivery_date = units.delivery_date
    left join
        zones
        on units.unit is null and balancing.unit = zones.zone and calendar.delivery_date = zones.delivery_date
    where side is not null and group_code is not null
),

group_sums as (
    select
        group_code,
        side,
        start_utc,
        delivery_date,
        is_tertiary_penalty_borrowed,
        sum(net_mwh) as net_balancing_mwh,
        sum(real_time_mwh) as real_time_mwh,
        sum(transfer_mwh) as transfer_mwh,
        sum(secondary_mwh) as secondary_mwh,
        sum(balancing_up_mwh) as balancing_up_mwh,
        {{ if_all_known('sum', 'balancing_up_eur') }} as balancing_up_eur,
        list(unit order by unit) filter (where side != 'zone') as members,
        bool_and(has_phfc) as has_phfc,
        bool_or(is_idle_assumed) as is_idle_assumed,
        if(min(participant) = max(participant), any_value(participant), group_code) as participant
    from grouped_energy
    group by group_code, side, start_utc, delivery_date, is_tertiary_penalty_borrowed
    having sum(net_mwh) != 0 and sign(sum(real_time_mwh)) != -sign(sum(net_mwh))
),

zone_members as (
    select
        zone,
        delivery_date,
        count(*) as member_count,
        bool_and({{ has_programme("'PHFC'", 'unit', 'delivery_date') }}) as has_phfc,
        bool_or({{ is_idle_day_assumed("'PHFC'", 'unit', 'delivery_date') }}) as is_idle_assumed,
        if(min(participant) = max(participant), any_value(participant), zone) as participant,
        if(min(brp) = max(brp), any_value(brp), zone) as brp
    from units
    where zone is not null
    group by zone, delivery_date
),

secondary_days as (
    select distinct
        coalesce(units.zone, given.unit) as zone,
        given.date as delivery_date
    from {{ source('inputs', 'other_energy') }} as given
    left join units on given.unit = units.unit and given.date = units.delivery_date
    where given.kind = 'secondary' and (units.unit is null or units.zone is not null)
),

final_programme as not materialized (
    select * from {{ source('inputs', 'schedules') }}
    where programme = 'PHFC'
),

readings as (
    select
        unit,
        start_utc,
        energy_mwh as measure_mwh,
        source,
        null as phfc_mwh
    from {{ ref('measures') }}
    union all
    select
        unit,
        start_utc,
        null as measure_mwh,
        null as source,
        energy_mwh as phfc_mwh
    from ({{ by_quarter('final_programme', ['unit']) }})
),

-- Few units provide balancing, and the others' readings are millions.
wanted_readings as (
    select * from readings
    where
        unit in (
            select units.unit from units where units.zone is not null
            union
            select grouped_energy.unit from grouped_energy
        )
),

member_readings as (
    select
        units.zone as group_code,
        'zone' as side,
        readings.*
    from wanted_readings as readings
    inner join {{ ref('calendar') }} as calendar on readings.start_utc = calendar.start_utc
    inner join units on readings.unit = units.unit and calendar.delivery_date = units.delivery_date
    where units.zone is not null
    union all
    select
        grouped_energy.group_code,
        grouped_energy.side,
        readings.*
    from wanted_readings as readings
    inner join grouped_energy on readings.unit = grouped_energy.unit and readings.start_utc = grouped_energy.start_utc
    where grouped_energy.side != 'zone'
),

group_readings as (
    select
        group_code,
        side,
        start_utc,
        sum(measure_mwh) as measure_mwh,
        count(measure_mwh) as measured_count,
        bool_or(source = 'hourly_meter') as uses_hourly_meter,
        bool_or(source = 'telemetry') as uses_telemetry,
        coalesce(sum(phfc_mwh), 0) as phfc_mwh
    from member_readings
    group by all
)

select
    group_sums.* exclude (participant, has_phfc, is_idle_assumed),
    coalesce(zone_members.is_idle_assumed, group_sums.is_idle_assumed) as is_idle_assumed,
    zone_members.zone,
    coalesce(zone_members.participant, group_sums.participant) as participant,
    coalesce(zone_members.brp, group_sums.group_code) as brp,
    group_readings.measure_mwh,
    group_readings.uses_telemetry,
    group_readings.phfc_mwh,
    case
        when coalesce(group_readings.measured_count, 0) < coalesce(zone_members.member_count, len(group_sums.members))
            then 'measure'
        -- An hourly meter cannot say in which quarter-hour the energy came (P.O. 14.4 Annex II.a).
        when group_readings.uses_hourly_meter then 'quarter-hour measure'
        when not coalesce(zone_members.has_phfc, group_sums.has_phfc) then 'PHFC'
        when group_sums.side = 'zone' and secondary_days.zone is null then 'secondary energy'
    end as missing,
    {{ is_assumed_empty('other_energy', ['rr', 'transfer']) }} as lacks_other_energy,
    {{ is_assumed_empty('redispatches', ['real_time']) }} as lacks_redispatches
from group_sums
left join zone_members
    on
        group_sums.side = 'zone' and group_sums.group_code = zone_members.zone
        and group_sums.delivery_date = zone_members.delivery_date
left join secondary_days
    on zone_members.zone = secondary_days.zone and group_sums.delivery_date = secondary_days.delivery_date
left join group_readings
    on
        group_sums.group_code = group_readings.group_code and group_sums.side = group_readings.side
        and group_sums.start_utc = group_readings.start_utc

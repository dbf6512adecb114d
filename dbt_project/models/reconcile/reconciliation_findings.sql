-- One row per unit, day and kind of telemetry fault, and per unit and day whose real deviation matters.
{{ config(tags=['findings']) }}
{% set penalties = only_if(
    'totals.penalty_eur != 0', message(' Penalties in them: {amount:,.2f} EUR.', amount='-totals.penalty_eur')
) %}

-- A fault that has figures of its own brings its words with it.
with kinds (diagnosis, check_id, summary) as (
    values
    ('telemetry_gap', 'telemetry_gap', {{ message('Telemetry is missing') }}),
    ('frozen', 'telemetry_frozen', null),
    ('inverted_sign', 'telemetry_inverted_sign', {{ message('Telemetry has the wrong sign') }}),
    ('scale_error', 'telemetry_scale_error', null),
    ('clock_shift', 'telemetry_clock_shift', null),
    ('meter_mismatch', 'telemetry_meter_mismatch', {{ message('Telemetry disagrees with the meter') }})
),

-- A fault moves money only where telemetry is the measure, or where it may be the meter that is wrong.
errors as (
    select
        faults.*,
        watched.delivery_date,
        calendar.quarter,
        calendar.start_local,
        reconciled.penalty_eur,
        watched.meter_mwh is null as is_unmetered,
        watched.telemetry_mwh - coalesce(watched.meter_mwh, watched.schedule_mwh) as error_mwh,
        faults.diagnosis = 'meter_mismatch' or (watched.measure_mwh = watched.telemetry_mwh) is true as is_at_stake,
        {{ amount_eur('error_mwh', 'reconciled.imbalance_price') }} as error_eur
    from {{ ref('telemetry_faults') }} as faults
    inner join
        {{ ref('watched_quarters') }} as watched
        on faults.unit = watched.unit and faults.start_utc = watched.start_utc
    inner join {{ ref('calendar') }} as calendar on faults.start_utc = calendar.start_utc
    left join
        {{ ref('reconciliation') }} as reconciled
        on faults.unit = reconciled.unit and faults.start_utc = reconciled.start_utc
),

fault_days as (
    select
        unit,
        delivery_date,
        diagnosis,
        count(*) as quarters,
        min(start_utc) as first_utc,
        min(quarter) as first_period,
        arg_min(start_local, start_utc) as first_local,
        arg_min(detail, start_utc) as detail,
        bool_and(is_unmetered) as is_unmetered,
        sum(abs(error_mwh)) as error_mwh,
        {{ if_all_known('sum', 'if(is_at_stake, error_eur, 0)') }} as error_eur,
        {{ if_all_known('sum', 'if(is_at_stake, penalty_eur, 0)') }} as penalty_eur
    from errors
    group by unit, delivery_date, diagnosis
),

unit_costs as (
    select
        costs.unit,
        calendar.delivery_date,
        {{ if_all_known('sum', 'costs.cost_eur') }} as cost_eur,
        bool_or(costs.is_zone) as is_pooled
    from {{ ref('unit_imbalances') }} as costs
    inner join {{ ref('calendar') }} as calendar on costs.start_utc = calendar.start_utc
    group by all
),

unknown_days as (
    select distinct
        brp,
        delivery_date
    from {{ ref('brp_imbalances') }}
    where imbalance_mwh is null
),

-- The days on which a unit's imbalance is settled. Its cost is unknown with its BRP's, or inside its zone's.
settled_days as (
    select
        members.unit,
        members.delivery_date,
        case
            when bool_or(unknown_days.brp is not null or zone_costs.is_pooled) then null
            when count(unit_costs.unit) = 0 then 0
            else any_value(unit_costs.cost_eur)
        end as cost_eur
    from {{ ref('brp_members') }} as members
    semi join {{ ref('service_days') }} as days
        on days.service = 'imbalance' and members.delivery_date = days.delivery_date
    left join unknown_days on members.brp = unknown_days.brp and members.delivery_date = unknown_days.delivery_date
    left join unit_costs on members.unit = unit_costs.unit and members.delivery_date = unit_costs.delivery_date
    left join unit_costs as zone_costs
        on members.zone = zone_costs.unit and members.delivery_date = zone_costs.delivery_date
    group by members.unit, members.delivery_date
),

deviations as (
    select
        totals.*,
        settled_days.cost_eur,
        settled_days.unit is not null as is_settled,
        coalesce(settled_days.cost_eur - totals.penalty_eur, nullif(totals.penalty_eur, 0)) as stake_eur
    from {{ ref('reconciliation_totals') }} as totals
    left join settled_days on totals.unit = settled_days.unit and totals.delivery_date = settled_days.delivery_date
    where totals.diagnosis = 'deviation'
)

select
    {{ finding(
        'warning', none,
        plural(
            '{fault} in {count:,} quarter-hour from {start:%H:%M}{size}.{penalties}',
            '{fault} in {count:,} quarter-hours from {start:%H:%M}{size}.{penalties}',
            fault='coalesce(fault_days.detail, kinds.summary)', count='fault_days.quarters',
            start='fault_days.first_local', penalties=penalties,
            size=only_if('fault_days.error_mwh is not null', either(
                'fault_days.is_unmetered',
                message(': {energy:,.3f} MWh off the schedule', energy='fault_days.error_mwh'),
                message(': {energy:,.3f} MWh off the meter', energy='fault_days.error_mwh')
            ))
        ),
        'fault_days.unit', 'fault_days.delivery_date', 'fault_days.first_period', 'telemetry.source_file',
        'telemetry.source_row', quantity='fault_days.error_mwh',
        amount='nullif(if(settled_days.unit is null, 0, abs(fault_days.error_eur)) + abs(fault_days.penalty_eur), 0)'
    ) }}
from fault_days
inner join kinds on fault_days.diagnosis = kinds.diagnosis
inner join {{ ref('reconciliation_totals') }} as totals
    on
        fault_days.unit = totals.unit
        and fault_days.delivery_date = totals.delivery_date
        and fault_days.diagnosis = totals.diagnosis
left join settled_days on fault_days.unit = settled_days.unit and fault_days.delivery_date = settled_days.delivery_date
left join {{ source('inputs', 'telemetry_quarters') }} as telemetry
    on fault_days.unit = telemetry.unit and fault_days.first_utc = telemetry.start_utc
union all
select
    {{ finding(
        'info', 'deviation',
        plural(
            'Off its schedule in {count:,} quarter-hour, by {energy:,.3f} MWh net.{penalties}{cost}',
            'Off its schedule in {count:,} quarter-hours, by {energy:,.3f} MWh net.{penalties}{cost}',
            count='quarters', energy='deviation_mwh', penalties=penalties,
            cost=only_if('is_settled', either(
                'cost_eur is null', message(' The euros at stake leave out its imbalance cost, which is unknown.'),
                either(
                    'cost_eur < 0',
                    message(" That day's imbalance saved {amount:,.2f} EUR against the day-ahead price.", amount='-cost_eur'),
                    message(" That day's imbalance cost {amount:,.2f} EUR against the day-ahead price.", amount='cost_eur')
                )
            ))
        ),
        'unit', 'delivery_date', 'first_period', quantity='abs_deviation_mwh', amount='stake_eur'
    ) }}
from deviations as totals
where
    penalty_eur is distinct from 0
    or greatest(abs(deviation_eur), abs(stake_eur)) >= {{ setting('reconcile_deviation_finding_eur') }}

-- One row per cost, hour and unit that shares it (P.O. 14.4 of 2015 §4.3, §7.3, §12.3; P.O. 3.9 §8.2).
-- Demand shares every cost by its consumption, and generation the reserve cost by its deviation.

with costs as (
    select * from {{ ref('hourly_costs') }}
    where hour_cost_eur is distinct from 0
),

-- The programme from which a generator's deviation is measured: the P48CIERRE, else the P48.
final_programmes as (
    select
        delivery_date,
        max(programme) as programme
    from {{ ref('programme_days') }}
    where
        programme in ('P48', 'P48CIERRE')
        and delivery_date in (select costs.delivery_date from costs where costs.component = 'reserve_cost')
    group by all
),

reserve_hours as (
    select start_utc from costs
    where component = 'reserve_cost'
),

programmed as (
    select
        schedules.unit,
        {{ hour_of('schedules.start_utc') }} as start_utc,
        sum(schedules.energy_mwh) as energy_mwh
    from {{ source('inputs', 'schedules') }} as schedules
    semi join
        final_programmes
        on schedules.programme = final_programmes.programme and schedules.date = final_programmes.delivery_date
    semi join reserve_hours on {{ hour_of('schedules.start_utc') }} = reserve_hours.start_utc
    where schedules.programme in ('P48', 'P48CIERRE')
    group by all
),

cost_hours as (
    select distinct
        start_utc,
        delivery_date
    from costs
),

dated_measures as materialized (
    select
        measures.*,
        cost_hours.delivery_date
    from {{ ref('hourly_measures') }} as measures
    inner join cost_hours on measures.start_utc = cost_hours.start_utc
),

measured as (
    select
        dated_measures.*,
        units.kind
    from dated_measures
    inner join {{ ref('unit_days') }} as units using (unit, delivery_date)
),

weights as (
    select
        costs.component,
        measured.unit,
        measured.start_utc,
        costs.hour_cost_eur,
        -measured.energy_mwh as weight_mwh,
        null as programme,
        measured.uses_telemetry
    from measured
    inner join costs on measured.start_utc = costs.start_utc
    where measured.kind = 'demand' and measured.energy_mwh < 0
    union all
    select
        costs.component,
        measured.unit,
        measured.start_utc,
        costs.hour_cost_eur,
        cast(abs(measured.energy_mwh - coalesce(programmed.energy_mwh, 0)) as decimal(18, 3)) as weight_mwh,
        final_programmes.programme,
        measured.uses_telemetry
    from measured
    inner join costs on measured.start_utc = costs.start_utc and costs.component = 'reserve_cost'
    inner join final_programmes on measured.delivery_date = final_programmes.delivery_date
    left join programmed on measured.unit = programmed.unit and measured.start_utc = programmed.start_utc
    where measured.kind = 'generation' and weight_mwh > 0
)

select
    component,
    unit,
    start_utc,
    weight_mwh,
    pool_mwh,
    programme,
    uses_telemetry,
    takes_spare_cent,
    -share_eur as amount_eur
from ({{ exact_shares('weights', 'hour_cost_eur', 'component, start_utc') }})

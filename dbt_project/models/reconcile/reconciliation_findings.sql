-- One row per unit, day and kind of telemetry fault, and per unit and day whose real deviation matters.
{{ config(tags=['findings']) }}

with kinds (diagnosis, check_id, summary) as (
    values
    ('telemetry_gap', 'telemetry_gap', 'Telemetry is missing'),
    ('frozen', 'telemetry_frozen', 'Telemetry is frozen'),
    ('inverted_sign', 'telemetry_inverted_sign', 'Telemetry has the wrong sign'),
    ('scale_error', 'telemetry_scale_error', 'Telemetry is out of scale'),
    ('clock_shift', 'telemetry_clock_shift', 'Telemetry is stamped'),
    ('meter_mismatch', 'telemetry_meter_mismatch', 'Telemetry disagrees with the meter')
),

errors as (
    select
        faults.*,
        watched.delivery_date,
        prices.quarter,
        prices.start_local,
        watched.meter_mwh is null as is_unmetered,
        watched.telemetry_mwh - coalesce(watched.meter_mwh, watched.schedule_mwh) as error_mwh,
        {{ amount_eur('error_mwh', 'prices.pmd_eur_mwh') }} as error_eur
    from {{ ref('telemetry_faults') }} as faults
    inner join
        {{ ref('watched_quarters') }} as watched
        on faults.unit = watched.unit and faults.start_utc = watched.start_utc
    inner join {{ ref('quarter_prices') }} as prices on faults.start_utc = prices.start_utc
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
        {{ if_all_known('sum', 'abs(error_eur)') }} as error_eur
    from errors
    group by unit, delivery_date, diagnosis
)

select
    'warning' as severity,
    kinds.check_id,
    concat(
        kinds.summary, ' ' || fault_days.detail, ' in ', fault_days.quarters,
        if(fault_days.quarters = 1, ' quarter-hour', ' quarter-hours'),
        ' from ',
        strftime(fault_days.first_local, '%H:%M'),
        ': ' || fault_days.error_mwh || ' MWh off the ' || if(fault_days.is_unmetered, 'schedule', 'meter'),
        '. Penalties in them: ' || -nullif(totals.penalty_eur, 0) || ' EUR', '.'
    ) as message,
    fault_days.unit,
    fault_days.delivery_date,
    fault_days.first_period as period,
    telemetry.source_file,
    telemetry.source_row,
    fault_days.error_mwh as quantity,
    fault_days.error_eur as amount_eur
from fault_days
inner join kinds on fault_days.diagnosis = kinds.diagnosis
inner join {{ ref('reconciliation_totals') }} as totals
    on
        fault_days.unit = totals.unit
        and fault_days.delivery_date = totals.delivery_date
        and fault_days.diagnosis = totals.diagnosis
left join {{ source('inputs', 'telemetry_quarters') }} as telemetry
    on fault_days.unit = telemetry.unit and fault_days.first_utc = telemetry.start_utc
union all by name
select
    {{ finding(
        'info', 'deviation',
        "concat('Off its schedule in ', quarters, if(quarters = 1, ' quarter-hour', ' quarter-hours'), ', by ', deviation_mwh, ' MWh net', '. Penalties in them: ' || -nullif(penalty_eur, 0) || ' EUR', '.')",
        unit='unit', delivery_date='delivery_date', period='first_period', quantity='abs_deviation_mwh',
        amount='greatest(abs(deviation_eur), abs(penalty_eur))'
    ) }}
from {{ ref('reconciliation_totals') }}
where
    diagnosis = 'deviation'
    and (penalty_eur is distinct from 0 or abs(deviation_eur) >= {{ setting('reconcile_deviation_finding_eur') }})

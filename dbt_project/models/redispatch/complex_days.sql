-- One row per unit, day and process in which a complex offer may bear on upward redispatch, and whether it
-- does (P.O. 3.2 §4.5). The base programme is the PDBF in phase 1 and the PHFC in real time.

with candidates as (
    select
        unit,
        delivery_date,
        process,
        edition,
        case when process = 'phase_1' then 'PDBF' else 'PHFC' end as base_programme
    from {{ ref('redispatch_rows') }}
    where code in ('UPOPVPV', 'UPOTROR') or extra_turbine_starts > 0
    group by all
),

offered as (
    select
        candidates.*,
        offers.cold_start_eur,
        offers.hot_start_eur,
        offers.coupled_hour_eur,
        offers.energy_eur_mwh,
        {{ row_evidence(
            'complex offer', 'complex_offers', 'offers.source_file', 'offers.source_row'
        ) }} as offer_evidence
    from candidates
    inner join {{ source('inputs', 'complex_offers') }} as offers
        on
            candidates.unit = offers.unit and candidates.delivery_date = offers.date
            and (candidates.process = 'real_time' or offers.process is distinct from 'real_time')
    qualify row_number() over (
        partition by candidates.unit, candidates.delivery_date, candidates.process
        order by offers.process desc nulls last
    ) = 1
),

running as (
    select distinct
        schedules.unit,
        schedules.date as delivery_date,
        schedules.programme
    from {{ source('inputs', 'schedules') }} as schedules
    inner join {{ ref('day_coefficients') }} as coefficients on schedules.date = coefficients.delivery_date
    semi join offered on schedules.unit = offered.unit and schedules.programme = offered.base_programme
    where schedules.energy_mwh != 0 and schedules.period * schedules.minutes > 60 * coefficients.complex_ramp_hours
)

select
    offered.*,
    programmes.programme is not null as has_base_programme,
    running.unit is null as is_idle
from offered
left join {{ ref('programme_days') }} as programmes
    on offered.base_programme = programmes.programme and offered.delivery_date = programmes.delivery_date
left join running
    on
        offered.unit = running.unit and offered.delivery_date = running.delivery_date
        and offered.base_programme = running.programme

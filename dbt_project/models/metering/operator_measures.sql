-- One row per unit and period for which Red Eléctrica shows its own measure: its meters, also by the whole hour, or
-- else the energy of its adjustment cost, in a run that uses meters. That energy is only a share of a co-owned unit's.

with meters as (
    select
        *,
        {{ hour_of('start_utc') }} as hour_utc
    from {{ source('inputs', 'operator_meters') }}
),

charged as (
    select charges.*
    from {{ ref('charged_consumption') }} as charges
    semi join {{ ref('unit_days') }} as units
        on units.share = 100 and charges.unit = units.unit and charges.delivery_date = units.delivery_date
    anti join meters on charges.unit = meters.unit and charges.start_utc = meters.hour_utc
    where (select runs.demand_basis from {{ ref('settlement_run') }} as runs) != 'estimate'
)

select
    unit,
    start_utc,
    minutes,
    settled_mwh,
    metered_mwh,
    source_file,
    source_row
from meters
union all
select
    unit,
    hour_utc as start_utc,
    60 as minutes,
    cast(sum(settled_mwh) as decimal(18, 3)) as settled_mwh,
    cast({{ if_all_known('sum', 'metered_mwh') }} as decimal(18, 3)) as metered_mwh,
    arg_min(source_file, meters.start_utc) as source_file,
    arg_min(source_row, meters.start_utc) as source_row
from meters
group by unit, hour_utc
having count(*) = 4
union all
select
    unit,
    start_utc,
    60 as minutes,
    -consumption_mwh as settled_mwh,
    null as metered_mwh,
    source_file,
    source_row
from charged

-- One row per redispatch or activation that leads from one programme to the next (P.O. 3.1 §4.2, §9.3).
-- `day_ahead` leads from the PDBF to the PDVP, `operation` from the PHFC to the P48. Secondary energy is in neither.

select
    unit,
    delivery_date,
    start_utc,
    minutes,
    energy_mwh,
    source_file,
    source_row,
    if(process in ('phase_1', 'phase_2'), 'day_ahead', 'operation') as step,
    if(method = 'unsettled', 'deviation', process) as kind
from {{ ref('redispatch_rows') }}
where process in ('phase_1', 'phase_2', 'real_time') or method = 'unsettled'
union all
select
    unit,
    delivery_date,
    start_utc,
    15 as minutes,
    energy_mwh,
    source_file,
    source_row,
    'operation' as step,
    'tertiary' as kind
from {{ ref('tertiary_energy') }}
where in_month
union all
select
    unit,
    date as delivery_date,
    start_utc,
    minutes,
    energy_mwh,
    source_file,
    source_row,
    'operation' as step,
    kind
from {{ source('inputs', 'other_energy') }}
where kind in ('rr', 'transfer', 'srad')

-- One row per owner, unit and period of a BRP that has several owners, with its part of each of that BRP's lines.
-- Each unit's energy takes the price and the rates that the BRP got, so energy that offsets is credited.
-- The three lines share a row, because a national month has millions. There are none under `owners_stand_alone`.
{{ config(materialized='view', tags=['stored']) }}

with lines as (
    select
        brp,
        start_utc,
        sum(amount_eur) filter (where component = 'secondary_cost') as secondary_eur,
        sum(amount_eur) filter (where component = 'srad_cost') as srad_eur
    from {{ ref('ledger') }}
    where component in {{ brp_components() }} and not {{ setting('owners_stand_alone') }}
    group by brp, start_utc
),

-- `unit_imbalances` has valued each unit's energy already.
valued as (
    select
        owners.*,
        cast(lines.secondary_eur as decimal(18, 2)) as secondary_eur,
        cast(lines.srad_eur as decimal(18, 2)) as srad_eur,
        if(units.unit is null, 0, units.imbalance_eur) as holder_eur
    from {{ ref('owner_imbalances') }} as owners
    inner join lines on owners.brp = lines.brp and owners.start_utc = lines.start_utc
    left join {{ ref('unit_imbalances') }} as units
        on owners.brp = units.brp and owners.holder = units.unit and owners.start_utc = units.start_utc
),

of_holders as (
    select * exclude (all_weight, weight_so_far)
    from ({{ running_parts(
        'valued', 'imbalance_mwh', 'brp, start_utc, holder', 'unit, participant', {'holder_eur': 'imbalance_eur'}
    ) }})
)

select
    brp,
    start_utc,
    unit,
    participant,
    {{ to_kwh('imbalance_mwh') }} as imbalance_mwh,
    imbalance_eur,
    secondary_cost_eur,
    srad_cost_eur
from ({{ running_parts(
    'of_holders', 'imbalance_mwh', 'brp, start_utc', 'unit, participant',
    {'secondary_eur': 'secondary_cost_eur', 'srad_eur': 'srad_cost_eur'}
) }})

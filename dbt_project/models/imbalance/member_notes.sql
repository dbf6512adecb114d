-- One row per unit and imbalance period with a note on its meter, or with losses of its export (P.O. 14.4 §13.1,
-- Annex II.e).

with export_losses as (
    select * exclude (export_losses_mwh), export_losses_mwh as energy_mwh from {{ source('inputs', 'export_losses') }}
),

notes as (
    select * from {{ ref('meter_notes') }}
    union all by name
    select unit, start_utc, energy_mwh as losses_mwh from ({{ by_quarter('export_losses', ['unit']) }})
)

select
    notes.unit,
    periods.start_utc,
    cast(sum(notes.surplus_mwh) as decimal(18, 3)) as surplus_mwh,
    cast(sum(notes.losses_mwh) as decimal(18, 3)) as losses_mwh,
    min(notes.missing) as meter_missing,
    bool_or(notes.meter_differs) as meter_differs
from notes
inner join {{ ref('imbalance_periods') }} as periods on notes.start_utc = periods.quarter_utc
group by all

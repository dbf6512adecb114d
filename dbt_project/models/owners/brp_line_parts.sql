-- One row per owner, unit and line of a BRP that has several owners, unless `netted_parts` has it.
-- Alone, each owner has the price of its own side, and the BRP keeps what the netting saves.
{{ config(materialized='view') }}

with lines as (
    select line_id, component, brp, delivery_date, start_utc, minutes, price, amount_eur from {{ ref('ledger') }}
    semi join {{ ref('unit_owners') }} as owners
        on owners.has_fellow_owners and ledger.brp = owners.brp and ledger.delivery_date = owners.delivery_date
    where component in {{ brp_components() }}
),

-- A line whose imbalance is unknown is a gap for every owner.
unknown as (
    select
        lines.* exclude (brp, delivery_date, minutes),
        owners.unit,
        owners.participant,
        'gap' as basis
    from lines
    semi join {{ ref('brp_imbalances') }} as brps
        on brps.imbalance_mwh is null and lines.brp = brps.brp and lines.start_utc = brps.start_utc
    inner join {{ ref('unit_owners') }} as owners
        on owners.has_fellow_owners and lines.brp = owners.brp and lines.delivery_date = owners.delivery_date
),

alone as (
    select
        lines.line_id,
        amounts.*,
        owners.unit,
        owners.imbalance_mwh
    from {{ ref('standalone_amounts') }} as amounts
    inner join {{ ref('owner_imbalances') }} as owners
        on
            amounts.brp = owners.brp and amounts.participant = owners.participant
            and amounts.start_utc = owners.start_utc
    left join lines
        on amounts.brp = lines.brp and amounts.component = lines.component and amounts.start_utc = lines.start_utc
),

-- Where the owners cancel out there is no line, and the BRP keeps all that they are charged.
kept as (
    select
        lines.line_id,
        amounts.component,
        amounts.start_utc,
        amounts.brp as unit,
        amounts.brp as participant,
        'kept' as basis,
        cast(
            if(lines.line_id is null, 0, lines.amount_eur) - {{ if_all_known('sum', 'amounts.amount_eur') }}
            as decimal(18, 2)
        ) as amount_eur
    from {{ ref('standalone_amounts') }} as amounts
    left join lines
        on amounts.brp = lines.brp and amounts.component = lines.component and amounts.start_utc = lines.start_utc
    group by lines.line_id, lines.amount_eur, amounts.component, amounts.start_utc, amounts.brp
)

select
    line_id,
    component,
    start_utc,
    unit,
    participant,
    'alone' as basis,
    {{ to_kwh('imbalance_mwh') }} as quantity,
    price,
    part_eur as amount_eur
from ({{ running_parts('alone', 'imbalance_mwh', 'brp, participant, component, start_utc', 'unit') }})
union all by name
select * from kept
union all by name
select * from unknown

-- One row per offer, or unit, and period in which a replay and the actual assignments differ.
-- The amount is the worth of the difference, signed like the ledger.
{{ config(tags=['stored']) }}

with auctions as (
    select * from {{ ref('tertiary_comparison') }}
    union all by name
    select * from {{ ref('reserve_comparison') }}
),

-- Where the whole allocation is not known, only what lies outside the lawful range is a difference.
due as (
    select
        *,
        least(greatest(actual, least_due), if(is_exact or is_offer_known, most_due, null)) as replayed
    from auctions
),

compared as (
    select
        *,
        if(replayed > actual, last_won, first_lost) as replayed_block,
        case
            when not is_exact then actual_price
            when replayed > actual then replay_price
            else coalesce(actual_price, replay_price)
        end as price
    from due
    union all by name
    select * from {{ ref('constraint_comparison') }}
)

select
    compared.service,
    compared.kind,
    calendar.delivery_date,
    cast(if(compared.minutes = 15, calendar.quarter, calendar.hour) as integer) as period,
    compared.minutes,
    compared.start_utc,
    compared.unit,
    compared.direction,
    compared.offer_id,
    compared.block,
    case
        when compared.service = 'curtailment'
            then if(compared.actual > compared.replayed, 'curtailed_more', 'curtailed_less')
        when compared.actual = 0 then 'passed_over'
        when compared.replayed = 0 then 'out_of_merit'
        when compared.actual < compared.replayed then 'assigned_less'
        else 'assigned_more'
    end as difference,
    cast(compared.replayed as decimal(18, 3)) as replayed,
    cast(compared.actual as decimal(18, 3)) as actual,
    if(compared.service = 'reserve', 'MW', 'MWh') as quantity_unit,
    struct_extract(compared.replayed_block, 'offer_price') as offer_price,
    compared.price,
    {{ amount_eur(
        "if(compared.direction = 'up', 1, -1) * (compared.replayed - compared.actual)", 'compared.price'
    ) }} as amount_eur,
    coalesce(struct_extract(compared.replayed_block, 'reason'), 'no_valid_offer') as reason,
    struct_extract(compared.replayed_block, 'source_file') as source_file,
    struct_extract(compared.replayed_block, 'source_row') as source_row
from compared
inner join {{ ref('calendar') }} as calendar on compared.start_utc = calendar.start_utc
where calendar.in_month and abs(compared.replayed - compared.actual) > coalesce(compared.rounding, 0)

-- One row per period in which nominations disagree, with each other or with the market, or leave a retailer selling
-- (P.O. 3.1 §5.5.6, §6).
{{ config(materialized='ephemeral') }}

with bilateral_rows as (
    select
        given.*,
        max(given.minutes) over (partition by given.contract, {{ hour_of('given.start_utc') }}) as span_minutes,
        -- A lone party is taken to nominate for both, as the procedure allows.
        count(distinct given.nominated_by) over same_day as party_count,
        -- A contract between retailers may be withdrawn whole, so that neither is left selling.
        max(given.programmed_mwh) over same_day = 0
        and bool_and(coalesce(units.kind, 'demand') = 'demand') over same_day as may_be_withdrawn
    from {{ source('inputs', 'bilateral_nominations') }} as given
    left join {{ ref('unit_days') }} as units on given.unit = units.unit and given.date = units.delivery_date
    window same_day as (partition by given.contract, given.date)
    -- A row with no unit is the party's total, which its units' rows would count again.
    qualify
        given.unit is not null
        or count(given.unit) over (partition by given.contract, given.nominated_by, given.start_utc) = 0
),

contract_units as (
    select
        contract,
        nominated_by,
        unit,
        party_count,
        may_be_withdrawn,
        if(span_minutes = 60, {{ hour_of('start_utc') }}, start_utc) as period_start_utc,
        span_minutes,
        sum(nominated_mwh) as nominated_mwh,
        {{ if_all_known('sum', 'programmed_mwh') }} as programmed_mwh,
        min(struct_pack(start_utc, source_file, source_row)) as first_row
    from bilateral_rows
    group by all
),

-- A party may nominate several units (§4.10, §5.3). Their rows give each its own programmed energy, or all repeat
-- the contract's. Equal figures that add up to more than the party nominated are read as repeated.
parties as (
    select
        contract,
        nominated_by,
        party_count,
        may_be_withdrawn,
        period_start_utc as start_utc,
        span_minutes as minutes,
        sum(nominated_mwh) as nominated_mwh,
        if(
            min(programmed_mwh) = max(programmed_mwh) and sum(programmed_mwh) > sum(nominated_mwh),
            max(programmed_mwh),
            {{ if_all_known('sum', 'programmed_mwh') }}
        ) as programmed_mwh,
        min(first_row).source_file as source_file,
        min(first_row).source_row as source_row
    from contract_units
    group by all
),

contracts as (
    select
        contract as unit,
        start_utc,
        minutes,
        party_count,
        may_be_withdrawn,
        if(count(*) < party_count, 0, min(nominated_mwh)) as lowest_mwh,
        max(nominated_mwh) as highest_mwh,
        max(programmed_mwh) as programmed_mwh,
        first(source_file order by nominated_mwh desc, nominated_by) as source_file,
        first(source_row order by nominated_mwh desc, nominated_by) as source_row,
        list(struct_pack(nominated_by, nominated_mwh) order by nominated_by) as nominations
    from parties
    group by contract, start_utc, minutes, party_count, may_be_withdrawn
),

retailers as (
    select * from {{ ref('unit_days') }}
    where kind = 'demand'
),

default_splits as (
    select
        offer_unit as unit,
        coalesce('intraday session ' || session, 'day-ahead market') as programme,
        start_utc,
        minutes,
        source_file,
        source_row,
        if(session is null, 'default_split', 'default_split_intraday') as check_id,
        coalesce(sum(nominated_mwh), 0) - cleared_mwh as size_mwh,
        list(struct_pack(unit, assigned_mwh) order by unit) filter (where assigned_mwh is not null) as shares,
        cleared_mwh - sum(assigned_mwh) as unplaced_mwh,
        if(is_default, null, ['nominations']) as missing
    from {{ ref('offer_unit_splits') }}
    where is_default is not false
    group by offer_unit, session, start_utc, minutes, cleared_mwh, is_default, source_file, source_row
)

select
    unit,
    start_utc,
    minutes,
    source_file,
    source_row,
    'bilateral_mismatch' as check_id,
    highest_mwh - lowest_mwh as size_mwh,
    {{ message(
        '{nominations}, so {mwh} holds',
        nominations=joined(', ', 'list_transform(nominations, lambda one: ' ~ message(
            '{party} nominated {mwh}', party='one.nominated_by', mwh='one.nominated_mwh'
        ) ~ ')'),
        mwh='lowest_mwh'
    ) }} as detail
from contracts
where highest_mwh > lowest_mwh
union all by name
select
    unit,
    start_utc,
    minutes,
    source_file,
    source_row,
    'bilateral_not_lowest' as check_id,
    programmed_mwh - lowest_mwh as size_mwh,
    {{ message('{programmed} was programmed and {mwh} holds', programmed='programmed_mwh', mwh='lowest_mwh') }}
        as detail,
    if(party_count = 1 and programmed_mwh < lowest_mwh, ['counterparty'], null) as missing
from contracts
where programmed_mwh != lowest_mwh and may_be_withdrawn is not true
union all by name
select
    * exclude (shares, unplaced_mwh),
    case
        when missing is not null then null
        when shares is null
            then {{ message("the split needs each unit's max_mw and its programme before the session") }}
        else {{ message(
            'the split gives {shares}{rest}',
            shares=joined('; ', 'list_transform(shares, lambda one: ' ~ message(
                '{unit} {mwh}', unit='one.unit', mwh='one.assigned_mwh'
            ) ~ ')'),
            rest='if(unplaced_mwh = 0, null, ' ~ message(', and cannot place {mwh}', mwh='unplaced_mwh') ~ ')'
        ) }}
    end as detail
from default_splits
union all by name
select
    schedules.unit,
    schedules.programme,
    schedules.start_utc,
    schedules.minutes,
    schedules.source_file,
    schedules.source_row,
    'retailer_net_seller' as check_id,
    schedules.energy_mwh as size_mwh
from {{ source('inputs', 'schedules') }} as schedules
semi join retailers on schedules.unit = retailers.unit and schedules.date = retailers.delivery_date
where schedules.programme = 'PDBF' and schedules.energy_mwh > {{ setting('reconcile_programme_mwh') }}

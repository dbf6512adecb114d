-- One row per period in which nominations disagree, with each other or with the market (P.O. 3.1 §5.5.6, §6).
{{ config(materialized='ephemeral') }}

with bilateral_rows as (
    select
        *,
        max(minutes) over (partition by contract, {{ hour_of('start_utc') }}) as span_minutes,
        -- A lone party is taken to nominate for both, as the procedure allows.
        count(distinct nominated_by) over (partition by contract, date) as party_count
    from {{ source('inputs', 'bilateral_nominations') }}
),

parties as (
    select
        contract,
        nominated_by,
        party_count,
        if(span_minutes = 60, {{ hour_of('start_utc') }}, start_utc) as start_utc,
        span_minutes as minutes,
        sum(nominated_mwh) as nominated_mwh,
        {{ if_all_known('sum', 'programmed_mwh') }} as programmed_mwh,
        arg_min(source_file, (start_utc, minutes)) as source_file,
        arg_min(source_row, (start_utc, minutes)) as source_row
    from bilateral_rows
    group by all
),

contracts as (
    select
        contract as unit,
        start_utc,
        minutes,
        if(count(*) < party_count, 0, min(nominated_mwh)) as lowest_mwh,
        max(nominated_mwh) as highest_mwh,
        max(programmed_mwh) as programmed_mwh,
        first(source_file order by nominated_mwh desc, nominated_by) as source_file,
        first(source_row order by nominated_mwh desc, nominated_by) as source_row,
        string_agg(concat(nominated_by, ' nominated ', nominated_mwh), ', ' order by nominated_by) as nominations
    from parties
    group by contract, start_utc, minutes, party_count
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
        case
            when count(assigned_mwh) = 0 then 'the split needs each unit''s max_mw and its programme before the session'
            else concat(
                'the split gives ',
                string_agg(concat(unit, ' ', assigned_mwh), ', ' order by unit),
                ', and cannot place ' || nullif(cleared_mwh - sum(assigned_mwh), 0)
            )
        end as detail
    from {{ ref('offer_unit_splits') }}
    where is_default
    group by offer_unit, session, start_utc, minutes, cleared_mwh, source_file, source_row
)

select
    unit,
    start_utc,
    minutes,
    source_file,
    source_row,
    'bilateral_mismatch' as check_id,
    highest_mwh - lowest_mwh as size_mwh,
    concat(nominations, ', so ', lowest_mwh, ' holds') as detail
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
    concat(programmed_mwh, ' was programmed and ', lowest_mwh, ' holds') as detail
from contracts
where programmed_mwh != lowest_mwh
union all by name
select * from default_splits

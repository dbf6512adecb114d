-- One row per redispatch and period in which it is priced: its own, or its four quarter-hours when an hourly
-- row meets quarter-hourly prices or offers. Says which offer, if any, prices it (P.O. 3.2 Annex I.1).

with offers as (
    select
        unit,
        direction,
        process as offer_process,
        start_utc,
        minutes,
        bool_or(status = 'valid') as is_valid,
        max(submitted_at) filter (where status = 'valid') as submitted_at
    from {{ source('stages', 'judged_constraint_offers') }}
    group by all
    union all
    select
        unit,
        direction,
        'tertiary' as offer_process,
        start_utc,
        minutes,
        bool_or(status = 'valid') as is_valid,
        max(submitted_at) filter (where status = 'valid') as submitted_at
    from {{ source('stages', 'judged_tertiary_offers') }}
    group by all
),

with_complex as (
    select
        rows_in.* exclude (method),
        complex.unit is not null as has_complex_offer,
        case
            when rows_in.code not in ('UPOPVPV', 'UPOTROR') or rows_in.edition = '2024' then rows_in.method
            when complex.unit is null then if(rows_in.calculation = 'complex', 'complex_unknown', 'offer')
            when rows_in.calculation = 'simple' and (rows_in.process = 'real_time' or not complex.has_base_programme)
                then 'offer'
            when not complex.has_base_programme then 'complex_unknown'
            when complex.is_idle or (rows_in.calculation = 'complex' and rows_in.process = 'real_time') then 'complex'
            else 'offer'
        end as method
    from {{ ref('redispatch_rows') }} as rows_in
    left join {{ ref('complex_days') }} as complex
        on
            rows_in.unit = complex.unit and rows_in.delivery_date = complex.delivery_date
            and rows_in.process = complex.process and rows_in.code in ('UPOPVPV', 'UPOTROR')
    where rows_in.method != 'unsettled'
),

-- The offers that each row may draw on: real time falls back on the day-ahead offer.
usable_offers as (
    select
        redispatch.row_id,
        offers.*
    from with_complex as redispatch
    inner join offers
        on
            redispatch.unit = offers.unit and redispatch.direction = offers.direction
            and redispatch.hour_start_utc = {{ hour_of('offers.start_utc') }}
    where
        case offers.offer_process
            when 'tertiary' then redispatch.method = 'tertiary_offer'
            when 'real_time' then redispatch.method = 'offer' and redispatch.process = 'real_time'
            else redispatch.method = 'offer'
        end
),

session_prices as (
    select * from {{ source('inputs', 'prices') }}
    where market != 'day_ahead'
),

resolutions as (
    select
        redispatch.*,
        redispatch.minutes = 15 or coalesce(prices.price_minutes = 15, false)
        or redispatch.row_id in (select usable_offers.row_id from usable_offers where usable_offers.minutes = 15)
        or (
            redispatch.method = 'session' and exists (
                select 1 from session_prices as sessions
                where
                    sessions.market = 'intraday_' || redispatch.session
                    and sessions.start_utc = redispatch.start_utc and sessions.minutes = 15
            )
        ) as meets_quarters
    from with_complex as redispatch
    inner join {{ ref('quarter_prices') }} as prices on redispatch.start_utc = prices.start_utc
),

-- Blocks are used in order, so once a row has taken them by the quarter-hour, every later one does.
ordered as (
    select
        *,
        meets_quarters or (
            method = 'offer' and coalesce(bool_or(meets_quarters and method = 'offer') over (
                partition by unit, direction, hour_start_utc order by block_order
                range between unbounded preceding and 1 preceding
            ), false)
        ) as is_quarterly
    from resolutions
),

periods as (
    select
        ordered.* exclude (start_utc, minutes, energy_mwh, meets_quarters, is_quarterly),
        ordered.minutes as row_minutes,
        ordered.energy_mwh as row_energy_mwh,
        parts.part,
        ordered.start_utc + to_minutes(15 * (parts.part - 1)) as start_utc,
        if(ordered.is_quarterly, 15, 60) as minutes,
        case
            when
                ordered.is_quarterly and ordered.minutes = 60
                then {{ quarter_share('ordered.energy_mwh', 'parts.part') }}
            else ordered.energy_mwh
        end as energy_mwh
    from ordered
    cross join (values (1), (2), (3), (4)) as parts (part)
    where parts.part = 1 or (ordered.is_quarterly and ordered.minutes = 60)
),

-- A valid offer beats a rejected one, real time beats day-ahead, and the later of two resolutions the earlier.
chosen_offers as (
    select
        periods.row_id,
        periods.part,
        usable_offers.offer_process,
        usable_offers.start_utc as offer_start_utc,
        usable_offers.minutes as offer_minutes,
        usable_offers.is_valid as is_offer_valid
    from periods
    inner join usable_offers
        on
            periods.row_id = usable_offers.row_id
            and (usable_offers.minutes = 60 or periods.start_utc = usable_offers.start_utc)
    qualify row_number() over (
        partition by periods.row_id, periods.part
        order by
            usable_offers.is_valid desc, usable_offers.offer_process desc,
            usable_offers.submitted_at desc nulls last, usable_offers.minutes asc
    ) = 1
)

select
    periods.*,
    chosen_offers.* exclude (row_id, part),
    sessions.price_eur_mwh as session_price,
    sessions.source_file as session_file,
    sessions.source_row as session_row
from periods
left join chosen_offers on periods.row_id = chosen_offers.row_id and periods.part = chosen_offers.part
left join session_prices as sessions
    on
        periods.method = 'session' and sessions.market = 'intraday_' || periods.session
        and periods.hour_start_utc = {{ hour_of('sessions.start_utc') }}
        and (sessions.minutes = 60 or periods.start_utc = sessions.start_utc)
where periods.energy_mwh != 0

-- Each redispatch in the periods in which it is priced: its own, or its four quarter-hours when an hourly row meets
-- quarter-hourly prices or offers. Looks up the period's offer and market prices.

with offers as (
    select * from {{ ref('usable_offers') }}
),

sessions as (
    select * from {{ source('inputs', 'prices') }}
    where market != 'day_ahead'
),

resolutions as (
    select
        redispatch.*,
        redispatch.minutes = 15 or coalesce(prices.price_minutes = 15, false)
        or redispatch.row_id in (select offers.row_id from offers where offers.offer_minutes = 15)
        or coalesce(sessions.minutes = 15, false) as meets_quarters
    from {{ ref('redispatch_methods') }} as redispatch
    inner join {{ ref('quarter_prices') }} as prices on redispatch.start_utc = prices.start_utc
    left join sessions
        on
            redispatch.method = 'session' and sessions.market = 'intraday_' || redispatch.session
            and redispatch.start_utc = sessions.start_utc and sessions.minutes = 15
    where redispatch.in_month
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
        if(
            ordered.is_quarterly and ordered.minutes = 60,
            {{ quarter_share('ordered.energy_mwh', 'parts.part') }}, ordered.energy_mwh
        ) as energy_mwh
    from ordered
    cross join (values (1), (2), (3), (4)) as parts (part)
    where parts.part = 1 or (ordered.is_quarterly and ordered.minutes = 60)
),

-- A valid offer beats a rejected one, real time beats day-ahead, and the later of two resolutions the earlier.
chosen_offers as (
    select
        periods.part,
        offers.*
    from periods
    inner join offers
        on periods.row_id = offers.row_id and (offers.offer_minutes = 60 or periods.start_utc = offers.offer_start_utc)
    qualify row_number() over (
        partition by periods.row_id, periods.part
        order by
            offers.is_offer_valid desc, offers.offer_process desc,
            offers.submitted_at desc nulls last, offers.offer_minutes asc
    ) = 1
)

select
    periods.*,
    chosen_offers.* exclude (row_id, part, submitted_at),
    prices.pmd_eur_mwh as pmd,
    prices.price_minutes,
    prices.source_file as pmd_file,
    prices.source_row as pmd_row,
    cast(prices.start_local as time) as clock_time,
    sessions.price_eur_mwh as session_price,
    sessions.source_file as session_file,
    sessions.source_row as session_row
from periods
inner join {{ ref('quarter_prices') }} as prices on periods.start_utc = prices.start_utc
left join chosen_offers on periods.row_id = chosen_offers.row_id and periods.part = chosen_offers.part
left join sessions
    on
        periods.method = 'session' and sessions.market = 'intraday_' || periods.session
        and periods.hour_start_utc = {{ hour_of('sessions.start_utc') }}
        and (sessions.minutes = 60 or periods.start_utc = sessions.start_utc)
where periods.energy_mwh != 0

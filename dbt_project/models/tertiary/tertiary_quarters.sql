-- One row per direction and quarter-hour of the calendar, with its marginal prices (P.O. 7.3 §10.1.1, §10.1.2).
-- S is the best scheduled offer and D the best direct one that starts in the quarter-hour. A published price
-- comes first. Prices are derived only in system scope: one party's activations merely bound the marginal.

with activated as (
    select
        direction,
        start_utc,
        kind,
        if(direction = 'up', max(offer_price), min(offer_price)) as best_offer,
        count(offer_price) = count(*) and bool_and(kind = 'scheduled' or quarter is not null) as is_complete,
        bool_or(quarter is not null) as surely_starts
    from {{ ref('tertiary_energy') }}
    where kind != 'mer' and quarter is distinct from 'q1'
    group by direction, start_utc, kind
),

published as (
    select
        direction,
        start_utc,
        any_value(price_eur_mwh) filter (where kind = 'scheduled') as published_scheduled,
        any_value(price_eur_mwh) filter (where kind = 'direct_q0') as published_q0,
        any_value(price_eur_mwh) filter (where kind = 'direct_q1') as published_q1
    from {{ source('inputs', 'tertiary_prices') }}
    group by all
),

marginals as (
    select
        directions.direction,
        calendar.start_utc,
        calendar.start_local,
        calendar.clock_time,
        calendar.delivery_date,
        calendar.quarter as period,
        calendar.in_month,
        published.published_scheduled,
        published.published_q0,
        published.published_q1,
        scheduled.best_offer as best_scheduled_offer,
        direct.best_offer as best_direct_offer,
        if(settings.scope = 'system' and scheduled.is_complete, scheduled.best_offer, null) as derived_scheduled,
        if(settings.scope = 'system' and direct.is_complete, direct.best_offer, null) as derived_direct,
        coalesce(published.published_scheduled, derived_scheduled) as scheduled_price,
        coalesce(published.published_q0, derived_direct) as direct_price,
        -- There was an activation, so the price exists, but the inputs do not give it.
        scheduled.kind is not null and scheduled_price is null as lacks_scheduled,
        coalesce(direct.surely_starts, false) and direct_price is null as lacks_direct,
        -- One party cannot tell a quarter-hour without activations from a price that it has not got.
        settings.scope = 'portfolio' and count(published.published_scheduled) over whole_day = 0
            as is_scheduled_assumed_absent,
        settings.scope = 'portfolio' and count(published.published_q0) over whole_day = 0 as is_direct_assumed_absent
    from {{ ref('calendar') }} as calendar
    cross join (values ('up'), ('down')) as directions (direction)
    cross join {{ source('stages', 'run_settings') }} as settings
    left join published on directions.direction = published.direction and calendar.start_utc = published.start_utc
    left join activated as scheduled
        on
            directions.direction = scheduled.direction
            and calendar.start_utc = scheduled.start_utc
            and scheduled.kind = 'scheduled'
    left join activated as direct
        on directions.direction = direct.direction and calendar.start_utc = direct.start_utc and direct.kind = 'direct'
    window whole_day as (partition by calendar.delivery_date)
),

first_quarters as (
    select
        *,
        if(derived_direct is null or lacks_scheduled, null, {{ best_price(
            'direction', 'derived_direct', 'scheduled_price'
        ) }}) as derived_q0,
        coalesce(published_q0, derived_q0) as q0_price,
        -- A published q0 price equal to S may hide a worse D.
        case
            when published_q0 is null or published_q0 = derived_q0 then derived_direct
            when not lacks_scheduled and coalesce(published_q0 != scheduled_price, true) then published_q0
        end as certain_direct_price
    from marginals
),

carried as (
    select
        *,
        lag(derived_direct) over quarters as previous_derived_direct,
        lag(certain_direct_price) over quarters as previous_certain_direct,
        lag(direct_price) over quarters as previous_direct_bound,
        lag(published_q0 is distinct from derived_q0 and published_q0 is not null) over quarters
            as is_direct_price_carried_from_published
    from first_quarters
    window quarters as (partition by direction order by start_utc)
)

select
    * exclude (previous_derived_direct, previous_certain_direct, previous_direct_bound),
    coalesce(previous_certain_direct, previous_direct_bound) as previous_direct_price,
    if(
        previous_derived_direct is null or lacks_scheduled, null,
        {{ best_price('direction', 'previous_derived_direct', 'scheduled_price') }}
    ) as derived_q1,
    case
        when published_q1 is not null then published_q1
        when lacks_scheduled or previous_direct_bound is null then null
        when previous_certain_direct is not null then {{ best_price(
            'direction', 'previous_certain_direct', 'scheduled_price'
        ) }}
        when scheduled_price = {{ best_price(
            'direction', 'previous_direct_bound', 'scheduled_price'
        ) }} then scheduled_price
    end as q1_price
from carried

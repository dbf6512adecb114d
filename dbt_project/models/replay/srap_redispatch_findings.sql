-- One row per plant and day on which an SRAP trip lacks its redispatch, or on which that cannot be told.
-- Reading: what is due is the programme above the order's target, from the signal to the release.
{{ config(tags=['findings']) }}

with orders as (
    select
        *,
        -- A later step replaces the one before it.
        if(released_at is null, null, least(released_at, lead(activated_at) over in_order)) as ended_at
    from {{ source('replays', 'srap_responses') }}
    window in_order as (partition by unit order by activated_at)
    qualify response != 'not_reduced'
),

-- Whole hours, since an hourly redispatch does not say in which minutes it falls.
order_quarters as (
    select
        *,
        unnest(range(
            {{ hour_of('activated_at') }},
            {{ hour_of('coalesce(ended_at - interval 1 microsecond, activated_at)') }} + interval 1 hour,
            interval 15 minute
        )) as quarter_utc
    from orders
),

schedules as (
    select * from {{ source('inputs', 'schedules') }}
    where unit in (select orders.unit from orders)
),

programmes as (
    select
        unit,
        quarter_utc,
        max(power_mw) filter (where programme = 'PHFC') as phfc_mw,
        max(power_mw) filter (where programme = 'P48') as p48_mw,
        max(power_mw) filter (where programme = 'P48CIERRE') as closing_mw
    from ({{ quarter_powers('schedules', ['unit', 'programme']) }})
    group by all
),

-- Balancing energy lowers the programme too, and leaves less to redispatch.
changes as (
    select columns('^(unit|start_utc|minutes|energy_mwh)$') from {{ ref('redispatch_rows') }}
    where process = 'real_time'
    union all by name
    select columns('^(unit|start_utc|minutes|energy_mwh)$') from {{ source('inputs', 'other_energy') }}
    where kind in ('rr', 'transfer')
    union all by name
    select
        columns('^(unit|start_utc|energy_mwh)$'),
        15 as minutes
    from {{ ref('tertiary_energy') }}
),

changed as (
    select
        unit,
        quarter_utc,
        sum(least(power_mw, 0)) as down_mw,
        sum(greatest(power_mw, 0)) as up_mw
    from ({{ quarter_powers('changes semi join orders using (unit)', ['unit']) }})
    group by all
),

placed as (
    select
        trips.* exclude (delivery_date),
        prices.delivery_date,
        prices.quarter,
        prices.hour_start_utc,
        prices.pmd_eur_mwh,
        coalesce(programmes.phfc_mw, 0) as programme_mw,
        {{ has_programme("'PHFC'", 'trips.unit', 'prices.delivery_date') }} as has_phfc,
        prices.delivery_date in (select known.delivery_date from {{ ref('redispatch_rows') }} as known)
            as has_redispatches,
        coalesce(
            programmes.closing_mw, programmes.p48_mw,
            if({{ has_programme("'P48'", 'trips.unit', 'prices.delivery_date') }}, 0, null)
        ) as final_mw,
        coalesce(if(programme_mw < 0, changed.up_mw, -changed.down_mw), 0) as redispatched_mw,
        greatest(0, date_diff(
            'second', greatest(trips.activated_at, trips.quarter_utc),
            least(trips.ended_at, trips.quarter_utc + interval 15 minute)
        )) as tripped_seconds
    from order_quarters as trips
    inner join {{ ref('quarter_prices') }} as prices on trips.quarter_utc = prices.start_utc
    left join programmes on trips.unit = programmes.unit and trips.quarter_utc = programmes.quarter_utc
    left join changed on trips.unit = changed.unit and trips.quarter_utc = changed.quarter_utc
    where prices.in_month
),

-- In MW-seconds, which are exact.
quarters as (
    select
        unit,
        delivery_date,
        quarter,
        hour_start_utc,
        pmd_eur_mwh,
        min((source_file, source_row)) as place,
        sum(greatest(0, abs(programme_mw) - target_mw) * tripped_seconds) as due,
        max(greatest(redispatched_mw, sign(programme_mw) * (programme_mw - final_mw)) * 900) as given,
        max(abs(programme_mw) * allowed_seconds) as response_allowance,
        min(case
            when not has_phfc then {{ message("the PHFC of a unit with the plant's code, in schedules,") }}
            when ended_at is null then {{ message('released_at in srap_activations') }}
            when final_mw is null and not has_redispatches then {{ message("that day's redispatches, or its P48,") }}
        end) as lacks
    from placed
    group by all
),

hours as (
    select
        unit,
        delivery_date,
        min(quarter) filter (where due > 0 or lacks is not null) as period,
        min(place) as place,
        min(lacks) as lacks,
        {{ divide_round('sum(due) - sum(given)', '3600', 3) }} as short_mwh,
        {{ divide_round('max(response_allowance)', '3600', 3) }} as allowance_mwh,
        {{ divide_round(if_all_known('sum', 'due * pmd_eur_mwh'), 'sum(due)') }} as price
    from quarters
    group by unit, delivery_date, hour_start_utc
),

short_days as (
    select
        unit,
        delivery_date,
        min(period) as period,
        min(place) as place,
        sum(short_mwh) as short_mwh,
        {{ if_all_known('sum', amount_eur('short_mwh', 'price')) }} as worth_eur
    from hours
    where lacks is null and hours.short_mwh > allowance_mwh + {{ setting('srap_tolerance_mw') }}
    group by unit, delivery_date
)

-- What it costs turns on the BRP's imbalance and on the price of the missing redispatch, so no amount is given.
select {{ finding(
    'warning', 'srap_redispatch_missing',
    message(
        'An SRAP order took the plant below its programme, and {mwh} MWh of that were not redispatched, '
        'so they count as its imbalance.{worth}',
        mwh='short_mwh', worth=day_ahead_worth('worth_eur')
    ),
    'unit', 'delivery_date', 'period', 'place[1]', 'place[2]', "'P.O. 3.2 §7.1'", 'short_mwh'
) }}
from short_days
union all
select {{ finding(
    'info', 'srap_redispatch_not_checked',
    message('The redispatch of an SRAP order was not checked. Only {input} would tell.', input='min(lacks)'),
    'unit', 'delivery_date', 'min(period)', 'min(place)[1]', 'min(place)[2]', "'P.O. 3.2 §7.1'"
) }}
from hours
where lacks is not null
group by unit, delivery_date

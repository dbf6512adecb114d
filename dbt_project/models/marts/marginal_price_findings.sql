-- One row per finding about a marginal price of tertiary regulation or reserve.
{{ config(materialized='view', tags=['findings']) }}

with settings as (
    select * from {{ source('stages', 'run_settings') }}
),

quarters as (
    select * from {{ ref('tertiary_quarters') }}
),

marginals as (
    select
        concat('tertiary ', kind, ' ', direction) as subject,
        'P.O. 7.3 §10.1' as reference,
        delivery_date,
        period,
        published_price_eur_mwh as published_price,
        derived_price_eur_mwh as derived_price
    from {{ ref('tertiary_marginal_prices') }}
    union all
    select
        'reserve' as subject,
        'P.O. 3.9 §8.1' as reference,
        delivery_date,
        period,
        published_price_eur_mw as published_price,
        derived_price_eur_mw as derived_price
    from {{ ref('reserve_marginal_prices') }}
),

-- In portfolio scope, a party's own accepted offers still bound the marginal price.
bounds as (
    select
        'tertiary scheduled ' || direction as subject,
        'P.O. 7.3 §10.1' as reference,
        direction,
        delivery_date,
        period,
        published_scheduled as published_price,
        best_scheduled_offer as offer_price
    from quarters
    where in_month
    union all
    select
        'tertiary direct ' || direction as subject,
        'P.O. 7.3 §10.1' as reference,
        direction,
        delivery_date,
        period,
        published_q0 as published_price,
        best_direct_offer as offer_price
    from quarters
    where in_month
    union all
    select
        'reserve' as subject,
        'P.O. 3.9 §8.1' as reference,
        'up' as direction,
        delivery_date,
        period,
        published_price_eur_mw as published_price,
        highest_offer_eur_mw as offer_price
    from {{ ref('reserve_marginal_prices') }}
),

on_previous_month as (
    select
        lines.unit,
        quarters.delivery_date,
        quarters.period,
        quarters.delivery_date in (select prices.date from {{ source('inputs', 'tertiary_prices') }} as prices)
            as has_published_day
    from {{ ref('tertiary_lines') }} as lines
    inner join quarters on lines.start_utc = quarters.start_utc and lines.direction = quarters.direction
    where lines.rule like '%_mean' and lines.price is not null
),

previous_days as (
    select
        count(distinct quarters.delivery_date) as days,
        count(distinct quarters.delivery_date) filter (
            where coalesce(quarters.scheduled_price, quarters.direct_price) is not null
        ) as priced_days
    from quarters
    cross join settings
    where quarters.delivery_date < settings.first_day
)

select {{ finding(
    'warning', 'marginal_price_differs',
    "concat('The ', subject, ' price was published as ', published_price, '; the assignments give ', derived_price)",
    delivery_date='delivery_date', period='period', reference='reference'
) }}
from marginals
where published_price != derived_price
union all
select {{ finding(
    'warning', 'offer_beyond_marginal',
    "concat('An offer at ', offer_price, ' was taken, beyond the published ', subject, ' price of ', published_price)",
    delivery_date='delivery_date', period='period', reference='reference'
) }}
from bounds
cross join settings
where
    settings.scope = 'portfolio' and if(direction = 'up', offer_price > published_price, offer_price < published_price)
union all
select {{ finding(
    'warning', 'tertiary_mean_incomplete',
    "concat('MER takes the mean of the previous month, whose tertiary prices cover only ', priced_days, ' of its ', days, ' days')",
    'unit', 'delivery_date', 'period', reference="'P.O. 7.3 §10.1.3'"
) }}
from on_previous_month
cross join previous_days
where previous_days.priced_days < previous_days.days
union all
select {{ finding(
    'warning', 'marginal_price_assumed_absent',
    "'No tertiary price of this day is among the inputs, so MER is priced as if the quarter-hour had none'",
    'unit', 'delivery_date', 'period', reference="'P.O. 7.3 §10.1.3'"
) }}
from on_previous_month
cross join settings
where settings.scope = 'portfolio' and not on_previous_month.has_published_day
union all
select {{ finding(
    'warning', 'marginal_price_assumed_absent',
    "'No reserve price of this day is among the inputs, so the penalty is priced as if the hour had none'",
    'checks.unit', 'checks.delivery_date', 'hours.period', reference="'P.O. 3.9 §8.1'"
) }}
from {{ ref('reserve_checks') }} as checks
inner join {{ ref('reserve_marginal_prices') }} as hours on checks.start_utc = hours.start_utc
cross join settings
where
    settings.scope = 'portfolio' and checks.provided_mw < checks.assigned_mw and not hours.has_marginal
    and checks.delivery_date not in (select prices.date from {{ source('inputs', 'reserve_prices') }} as prices)
union all
select {{ finding(
    'warning', 'marginal_price_assumed_absent',
    "'No tertiary price of this day is among the inputs, so the direct price of the day before is carried into it'",
    'lines.unit', 'quarters.delivery_date', 'quarters.period', reference="'P.O. 7.3 §10.1.2'"
) }}
from {{ ref('tertiary_lines') }} as lines
inner join quarters on lines.start_utc = quarters.start_utc and lines.direction = quarters.direction
cross join settings
where
    settings.scope = 'portfolio' and lines.rule = 'tertiary.direct_q1' and lines.price is not null
    and quarters.delivery_date not in (select prices.date from {{ source('inputs', 'tertiary_prices') }} as prices)

-- One row per finding about a marginal price of tertiary regulation or reserve.
{{ config(tags=['findings']) }}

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

priced as (
    select * from {{ ref('tertiary_lines') }}
    where price is not null
)

select {{ finding(
    'warning', 'marginal_price_differs',
    "concat('The ', subject, ' price was published as ', published_price, '; the assignments give ', derived_price)",
    delivery_date='delivery_date', period='period', reference='reference'
) }}
from marginals
where published_price != derived_price
union all
{% for check_id, test in [('offer_beyond_marginal', '!='), ('reserve_offer_beyond_marginal', '=')] %}
    select {{ finding(
        'warning', check_id,
        "concat('An offer at ', offer_price, ' was taken, beyond the published ', subject, ' price of ', published_price)",
        delivery_date='delivery_date', period='period', reference='reference'
    ) }}
    from bounds
    cross join settings
    where
        settings.scope = 'portfolio' and subject {{ test }} 'reserve'
        and if(direction = 'up', offer_price > published_price, offer_price < published_price)
    union all
{% endfor %}
select distinct {{ finding(
    'warning', 'tertiary_mean_incomplete',
    "concat('MER takes the mean of the previous month, whose tertiary prices cover only ', previous_priced_days, ' of its ', previous_days, ' days')",
    'unit', 'delivery_date', 'period', reference="'P.O. 7.3 §10.1.3'"
) }}
from priced
where rule like '%_mean' and previous_priced_days < previous_days
union all
select distinct {{ finding(
    'warning', 'marginal_price_assumed_absent',
    "concat('No ', if(is_scheduled_assumed_absent, 'scheduled', 'direct'), ' tertiary price of this day is among the inputs, so the line is priced as if the quarter-hour had none')",
    'unit', 'delivery_date', 'period', reference="if(kind = 'mer', 'P.O. 7.3 §10.1.3', 'P.O. 7.3 §10.1.2')"
) }}
from priced
where
    (kind = 'mer' and (is_scheduled_assumed_absent or is_direct_assumed_absent))
    or (rule = 'tertiary.direct_q1' and is_scheduled_assumed_absent)

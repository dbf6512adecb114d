-- One row per finding about a marginal price of tertiary regulation or reserve.
{{ config(tags=['findings']) }}

with settings as (
    select * from {{ source('stages', 'run_settings') }}
),

quarters as (
    select * from {{ ref('tertiary_quarters') }}
),

priced as (
    select * from {{ ref('tertiary_lines') }}
    where price is not null
),

-- The MWh or MW that each marginal price pays for, and so what each euro of an error in it is worth.
volumes as (
    select
        concat('tertiary ', branch, ' ', direction) as subject,
        start_utc,
        sum(abs(quantity)) as volume
    from priced
    group by all
    union all
    select
        'reserve' as subject,
        start_utc,
        sum(quantity) as volume
    from {{ ref('reserve_lines') }}
    where rule = 'reserve.marginal'
    group by all
),

marginals as (
    select
        concat('tertiary ', kind, ' ', direction) as subject,
        'P.O. 7.3 §10.1' as reference,
        delivery_date,
        period,
        start_utc,
        published_price_eur_mwh as published_price,
        derived_price_eur_mwh as derived_price
    from {{ ref('tertiary_marginal_prices') }}
    union all
    select
        'reserve' as subject,
        'P.O. 3.9 §8.1' as reference,
        delivery_date,
        period,
        start_utc,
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
        start_utc,
        published_scheduled as published_price,
        best_scheduled_offer as offer_price
    from quarters
    where in_month
    union all
    select
        'tertiary direct_q0 ' || direction as subject,
        'P.O. 7.3 §10.1' as reference,
        direction,
        delivery_date,
        period,
        start_utc,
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
        start_utc,
        published_price_eur_mw as published_price,
        highest_offer_eur_mw as offer_price
    from {{ ref('reserve_marginal_prices') }}
)

select {{ finding(
    'warning', 'marginal_price_differs',
    message(
        'The {subject} was published as {published}; the assignments give {derived}.',
        subject=worded("subject || ' price'"), published='published_price', derived='derived_price'
    ),
    delivery_date='delivery_date', period='period', reference='reference',
    amount=amount_eur('volume', 'derived_price - published_price')
) }}
from marginals
left join volumes using (subject, start_utc)
where published_price != derived_price
union all
{% for check_id, test in [('offer_beyond_marginal', '!='), ('reserve_offer_beyond_marginal', '=')] %}
    select {{ finding(
        'warning', check_id,
        message(
            'An offer at {offer} was taken, beyond the published {subject} of {published}.',
            offer='offer_price', subject=worded("subject || ' price'"), published='published_price'
        ),
        delivery_date='delivery_date', period='period', reference='reference',
        amount=amount_eur('volume', 'offer_price - published_price')
    ) }}
    from bounds
    left join volumes using (subject, start_utc)
    cross join settings
    where
        settings.scope = 'portfolio' and subject {{ test }} 'reserve'
        and if(direction = 'up', offer_price > published_price, offer_price < published_price)
    union all
{% endfor %}
select distinct {{ finding(
    'warning', 'tertiary_mean_incomplete',
    message(
        'MER takes the mean of the previous month, whose tertiary prices cover only {priced} of its {days} days.',
        priced='previous_priced_days', days='previous_days'
    ),
    'unit', 'delivery_date', 'period', reference="'P.O. 7.3 §10.1.3'"
) }}
from priced
where rule like '%_mean' and previous_priced_days < previous_days
union all
select distinct {{ finding(
    'warning', 'marginal_price_assumed_absent',
    either(
        'is_scheduled_assumed_absent',
        message('No scheduled tertiary price of this day is among the inputs, so the line is priced as if the quarter-hour had none.'),
        message('No direct tertiary price of this day is among the inputs, so the line is priced as if the quarter-hour had none.')
    ),
    'unit', 'delivery_date', 'period', reference="if(kind = 'mer', 'P.O. 7.3 §10.1.3', 'P.O. 7.3 §10.1.2')"
) }}
from priced
where
    (kind = 'mer' and (is_scheduled_assumed_absent or is_direct_assumed_absent))
    or (rule = 'tertiary.direct_q1' and is_scheduled_assumed_absent)

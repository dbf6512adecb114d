-- One row per kind of activation, direction and quarter-hour of the month that has a marginal price.
{{ config(tags=['stored']) }}

with prices as (
    {% for kind, price, published, derived in [
        ('scheduled', 'scheduled_price', 'published_scheduled', 'derived_scheduled'),
        ('direct_q0', 'q0_price', 'published_q0', 'derived_q0'),
        ('direct_q1', 'q1_price', 'published_q1', 'derived_q1')
    ] %}
        select
            '{{ kind }}' as kind,
            direction,
            delivery_date,
            period,
            start_utc,
            start_local,
            {{ price }} as price_eur_mwh,
            {{ published }} as published_price_eur_mwh,
            {{ derived }} as derived_price_eur_mwh
        from {{ ref('tertiary_quarters') }}
        where in_month
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    *,
    if(published_price_eur_mwh is null, 'derived', 'published') as price_source
from prices
where price_eur_mwh is not null

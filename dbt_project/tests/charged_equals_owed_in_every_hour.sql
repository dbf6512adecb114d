-- In every hour that has someone to charge, the shares of each cost cancel it to the cent.
{{ config(meta={'dagster': {'ref': {'name': 'cost_shares'}}}) }}

with charged as (
    select
        component,
        start_utc,
        sum(amount_eur) as charged_eur
    from {{ ref('cost_shares') }}
    group by all
)

select charged.*
from charged
left join
    {{ ref('hourly_costs') }} as costs
    on charged.component = costs.component and charged.start_utc = costs.start_utc
where charged.charged_eur is distinct from -costs.hour_cost_eur

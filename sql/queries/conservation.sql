-- Is every euro of cost charged to someone, and no more? One row per month and allocated cost, in system scope.
-- `residual_eur` is zero unless an hour had nobody to charge; `unbalanced_hours` also counts hours with gaps.
with shares as (
    select
        run_id,
        component,
        start_utc,
        sum(amount_eur) as allocated_eur
    from ledger
    where component in ('constraint_cost', 'tertiary_income', 'reserve_cost')
    group by all
),

hours as (
    select
        costs.month,
        costs.component,
        costs.hour_cost_eur,
        shares.allocated_eur,
        costs.hour_cost_eur + coalesce(shares.allocated_eur, 0) as residual_eur
    from hourly_costs as costs
    left join shares
        on costs.run_id = shares.run_id and costs.component = shares.component and costs.start_utc = shares.start_utc
)

select
    month,
    component,
    count(*) as hour_count,
    sum(hour_cost_eur) as cost_eur,
    sum(allocated_eur) as allocated_eur,
    sum(residual_eur) as residual_eur,
    count(*) filter (where residual_eur is distinct from 0) as unbalanced_hours
from hours
group by month, component
order by month, component

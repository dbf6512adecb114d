-- Is every euro of cost charged to someone, and no more? One row per month and allocated cost, in system scope.
-- Both sides are added up afresh from the ledger, hour by hour. `residual_eur` is zero unless an hour had nobody
-- to charge; `unbalanced_hours` also counts hours with gaps. From the 2024 edition there is one cost: every other
-- line plus the `other` costs given; hours whose rate was given are left out.
with earlier_lines as (
    select
        ledger.month,
        ledger.amount_eur,
        date_trunc('hour', ledger.start_utc) as hour_utc,
        ledger.component in ('constraint_cost', 'tertiary_income', 'reserve_cost') as is_share,
        case
            when ledger.service = 'constraints' then 'constraint_cost'
            when ledger.service = 'reserve' then 'reserve_cost'
            when ledger.component in ('tertiary_non_delivery', 'tertiary_income') then 'tertiary_income'
        end as cost,
        -- Of real-time energy, only what it is paid beyond the day-ahead price is a cost.
        case
            when
                ledger.component = 'redispatch'
                and ledger.code in ('UPOTROR', 'UPLTROR', 'UPOTRT', 'UPLTRT', 'UPOMER', 'UPLMER')
                then round(ledger.quantity * prices.price_eur_mwh, 2)
            else 0
        end as energy_value_eur
    from ledger
    inner join runs on ledger.run_id = runs.run_id
    left join day_ahead_prices as prices on ledger.run_id = prices.run_id and ledger.start_utc = prices.start_utc
    where
        runs.scope = 'system'
        and split_part(ledger.rule_id, '.', 1) not in (
            select rules.edition from rules where rules.component = 'adjustment_cost'
        )
        -- Intraday constraints are no part of the cost.
        and coalesce(ledger.code, '') not in ('RTOMI', 'ECOMI')
),

adjustment_lines as (
    select
        run_id,
        month,
        amount_eur,
        date_trunc('hour', start_utc) as hour_utc,
        component = 'adjustment_cost' as is_share,
        rule_id
    from ledger
    union all
    select
        run_id,
        month,
        amount_eur,
        date_trunc('hour', start_utc) as hour_utc,
        false as is_share,
        null as rule_id
    from shared_costs
    where cost = 'other'
),

lines as (
    select * from earlier_lines
    union all
    select
        month,
        amount_eur,
        hour_utc,
        is_share,
        'adjustment_cost' as cost,
        0 as energy_value_eur
    from adjustment_lines
    where run_id in (select ledger.run_id from ledger where ledger.rule_id like '%.shared.adjustment_from_run')
    qualify
        not bool_or(is_share and rule_id not like '%.shared.adjustment_from_run')
            over (partition by month, hour_utc)
),

hours as (
    select
        month,
        cost as component,
        hour_utc,
        count(*) - count(amount_eur - energy_value_eur) as gap_count,
        sum(amount_eur - energy_value_eur) filter (where not is_share) as cost_eur,
        sum(amount_eur) filter (where is_share) as allocated_eur,
        case
            when count(amount_eur - energy_value_eur) = count(*) then sum(amount_eur - energy_value_eur)
        end as residual_eur
    from lines
    where cost is not null
    group by all
)

select
    month,
    component,
    count(*) as hour_count,
    sum(gap_count) as gap_count,
    sum(cost_eur) as cost_eur,
    sum(allocated_eur) as allocated_eur,
    sum(residual_eur) as residual_eur,
    count(*) filter (where residual_eur is distinct from 0) as unbalanced_hours
from hours
group by month, component
order by month, component

-- One row, if any period has both a published imbalance price and a row of `system_balance` that gives one:
-- in how many of them the rule of P.O. 14.4 §14 arrives at the published price.
{{ config(materialized='ephemeral') }}

select
    'imbalance' as service,
    'published prices reproduced' as item,
    count(*) filter (where rule_agrees) as checked,
    count(*) filter (where not rule_agrees) as unchecked,
    concat('the rule gives the published price in ', checked, ' of ', count(*), ' periods') as note
from {{ ref('imbalance_prices') }}
where not is_from_run and rule_agrees is not null
having count(*) > 0

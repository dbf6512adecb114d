-- Where the run itself shares out the adjustment cost, the hour's ledger adds up to minus its `other` costs
-- (P.O. 14.4 §30). Both sides are added up afresh, from the ledger and from the input.
{{ config(meta={'dagster': {'ref': {'name': 'ledger'}}}) }}

with shared_hours as (
    select distinct start_utc from {{ ref('adjustment_lines') }}
    where is_from_run and amount_eur is not null
),

amounts as (
    select start_utc, amount_eur from {{ ref('ledger') }}
    union all
    select start_utc, amount_eur from {{ source('inputs', 'shared_costs') }}
    where cost = 'other'
)

select shared_hours.start_utc
from shared_hours
inner join amounts on shared_hours.start_utc = {{ hour_of('amounts.start_utc') }}
group by shared_hours.start_utc
having {{ if_all_known('sum', 'amounts.amount_eur') }} is distinct from 0

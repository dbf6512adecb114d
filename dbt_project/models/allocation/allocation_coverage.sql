-- One row per service with costs to allocate: the hours whose cost was shared, and those whose cost was not.
{{ config(materialized='ephemeral') }}

with shared_hours as (
    select distinct
        component,
        start_utc
    from {{ ref('cost_shares') }}
    where amount_eur is not null
)

select
    costs.service,
    'hours allocated' as item,
    count(shared_hours.start_utc) as checked,
    count(*) - count(shared_hours.start_utc) as unchecked,
    if(unchecked > 0, 'nobody to charge, or a gap', null) as note
from {{ ref('hourly_costs') }} as costs
left join shared_hours on costs.component = shared_hours.component and costs.start_utc = shared_hours.start_utc
where costs.hour_cost_eur is distinct from 0
group by costs.service

-- One row per service and kind of work: how much of it was done, and how much could not be.
{{ config(materialized='view', tags=['stored']) }}

with services (service, inputs) as (
    values ('constraints', 'redispatches'), ('tertiary', 'tertiary activations'), ('reserve', 'reserve assignments')
),

line_counts as (
    select
        service,
        count(amount_eur) as priced,
        count(*) as lines
    from {{ ref('priced_lines') }}
    group by all
),

shared_hours as (
    select distinct
        component,
        start_utc
    from {{ ref('cost_shares') }}
    where amount_eur is not null
)

select
    services.service,
    'lines priced' as item,
    coalesce(line_counts.priced, 0) as checked,
    coalesce(line_counts.lines - line_counts.priced, 0) as unchecked,
    case
        when line_counts.lines is null then concat('no ', services.inputs, ' to settle in this month')
        when unchecked > 0 then 'gaps'
    end as note
from services
left join line_counts on services.service = line_counts.service
union all
select
    service,
    item || ' checks' as item,
    count(*) - count(lacks) as checked,
    count(lacks) as unchecked,
    'missing: ' || string_agg(distinct lacks, ', ' order by lacks) as note
from {{ ref('delivery_checks') }}
group by service, item
union all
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

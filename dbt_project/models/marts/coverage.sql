-- One row per service and kind of work: how much of it was done, and how much could not be.
{{ config(tags=['stored']) }}

-- A service that is always on is listed even in a month with nothing to settle.
with services as (
    select
        service,
        replace(settles, '_', ' ') as inputs
    from {{ ref('services') }}
    where switched_on_by is null
),

line_counts as (
    select
        service,
        count(amount_eur) as priced,
        count(*) as lines
    from {{ ref('priced_lines') }}
    group by all
),

check_counts as (
    select
        service,
        item,
        missing,
        count(*) as checks
    from {{ ref('delivery_checks') }}
    group by all
)

select
    coalesce(services.service, line_counts.service) as service,
    'lines priced' as item,
    coalesce(line_counts.priced, 0) as checked,
    coalesce(line_counts.lines - line_counts.priced, 0) as unchecked,
    case
        when line_counts.lines is null then concat('no ', services.inputs, ' to settle in this month')
        when unchecked > 0 then 'gaps'
    end as note
from services
full join line_counts on services.service = line_counts.service
union all
select
    service,
    item || 's' as item,
    cast(sum(if(missing is null, checks, 0)) as bigint) as checked,
    cast(sum(if(missing is null, 0, checks)) as bigint) as unchecked,
    'missing: ' || string_agg(missing, ', ' order by missing) as note
from check_counts
group by service, item
union all
select
    'inputs' as service,
    'rows of ' || input_table || ' under an unknown code' as item,
    0 as checked,
    cast(sum(row_count) as bigint) as unchecked,
    'not used: ' || array_to_string(list(unit order by unit)[:5], ', ') || if(count(*) > 5, ' and others', '') as note
from {{ ref('unused_rows') }}
group by input_table
{% for model in models_giving('coverage') %}
    union all
    select
        service,
        item,
        cast(checked as bigint) as checked,
        cast(unchecked as bigint) as unchecked,
        note
    from {{ ref(model) }}
{% endfor %}

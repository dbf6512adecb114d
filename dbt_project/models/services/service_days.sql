-- One row per service and day of the month on which it is settled: the setting `services` names it, or the inputs
-- hold its own prices or tables. With neither, or if `skip_services` names it, none of its models has a row.

with switched_on as (
    select service from {{ source('stages', 'named_services') }}
    union
    select split_part(product, '_', 1) as service from {{ source('inputs', 'balancing_prices') }}
    where product != 'avoided_activation'
    union
    select kind as service from {{ source('inputs', 'other_energy') }}
    where kind = 'srad'
    {% for table, service in [
        ('secondary_capacity', 'secondary'), ('secondary_shortfalls', 'secondary'), ('srad_capacity', 'srad'),
        ('system_balance', 'imbalance'), ('shared_costs', 'shared_costs')
    ] %}
        union
        select '{{ service }}' as service from {{ source('inputs', table) }}
    {% endfor %}
)

select distinct
    switched_on.service,
    calendar.delivery_date,
    calendar.edition
from switched_on
cross join {{ ref('calendar') }} as calendar
anti join {{ ref('service_spans') }} as spans
    on switched_on.service = spans.service and calendar.rule_date < spans.settled_from
where calendar.in_month and not list_contains({{ setting('skip_services') }}, switched_on.service)

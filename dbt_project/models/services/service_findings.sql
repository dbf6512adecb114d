-- One row per input table that holds rows which no rule uses, and per named service that the month's rules lack.
{{ config(tags=['findings']) }}

{% set not_held = message(
    'Cuadre settles this only from edition 2024, because it does not hold the earlier P.O. 14.4.'
) %}

with candidates as (
    {% for table, condition, cause in [
        ('secondary_shortfalls', "not has_secondary_penalties", not_held),
        ('secondary_capacity', "not has_secondary_penalties and least(offered_mw, backup_mw) < assigned_mw",
            message('The capacity is paid, but the shortfall in offers is not charged. {reason}', reason=not_held)),
        ('srad_capacity', "not has_srad_penalties and unavailable_mw > 0",
            message('The capacity is paid, but the unavailable power is not charged. {reason}', reason=not_held)),
        ('shared_costs', "is_cost_shared_by_service", not_held),
        ('shared_costs', "not is_cost_shared_by_service and cost = 'other' and scope != 'system'",
            message('An `other` cost is shared out only in system scope.')),
        ('system_balance', "given.minutes != imbalance_minutes",
            message('A row must be as long as the imbalance period: an hour until November 2024, and a quarter-hour since.')),
    ] %}
        select
            '{{ table }}' as input_table,
            {{ cause }} as cause,
            given.date,
            given.source_file,
            given.source_row
        from {{ source('inputs', table) }} as given
        inner join {{ ref('calendar') }} as calendar on given.start_utc = calendar.start_utc
        cross join {{ source('stages', 'run_settings') }}
        where {{ condition }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

unused as (
    select
        input_table,
        cause,
        count(*) as row_count,
        min(date) as first_day,
        min(struct_pack(source_file, source_row)) as first_row
    from candidates
    group by all
),

wanted as (
    {{ wanted_services() }}
)

select {{ finding(
    'warning', 'rows_not_settled',
    plural(
        '{count:,} row of {table} cannot be used in full. {cause}', '{count:,} rows of {table} cannot be used in full. {cause}',
        count='row_count', table='input_table', cause='cause'
    ),
    delivery_date='first_day', source_file='first_row.source_file', source_row='first_row.source_row',
    quantity='row_count'
) }}
from unused
union all
select {{ finding(
    'warning', 'service_not_settled',
    message(
        'The service {service} is not settled in this month. Cuadre has its rules only for deliveries from {first}.',
        service='wanted.service', first='wanted.settled_from'
    )
) }}
from wanted
anti join {{ ref('service_days') }} as days on wanted.service = days.service
-- The rows of shared_costs have their own warning, above.
where wanted.is_named or wanted.service != 'shared_costs'
union all
select {{ finding(
    'info', 'service_skipped',
    message(
        'The setting skip_services leaves out {services}, so no total of this run holds those amounts.',
        services="array_to_string(list_sort(list_distinct(skip_services)), ', ')"
    )
) }}
from {{ source('stages', 'run_settings') }}
where len(skip_services) > 0
union all
select {{ finding(
    'info', 'costs_not_allocated',
    message('No cost is shared out. That needs a shared_costs table, or `shared_costs` in the setting `services`.'),
    reference="'P.O. 14.4 §30'"
) }}
from {{ source('stages', 'run_settings') }} as settings
semi join {{ ref('calendar') }} as calendar
    on settings.first_day = calendar.delivery_date and not calendar.is_cost_shared_by_service
anti join {{ ref('service_days') }} as days on days.service = 'shared_costs'
where settings.scope = 'system' and not list_contains(settings.skip_services, 'shared_costs')

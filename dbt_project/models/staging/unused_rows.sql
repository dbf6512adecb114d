-- One row per input table and code with rows of the month that nothing uses, because the code is no unit on
-- that day. Files of the whole system are left out, since they are expected to name other parties' units.

with dated as (
    {% for table in ['other_energy', 'limits', 'constraint_offers', 'complex_offers', 'redispatch_prices'] %}
        select
            '{{ table }}' as input_table,
            unit,
            date as delivery_date,
            source_file,
            min(source_row) as source_row,
            count(*) as row_count
        from {{ source('inputs', table) }}
        {% if table == 'other_energy' %}where kind != 'srad'{% endif %}
        group by all
        union all
    {% endfor %}
    {% for table, days in [('schedules', 'schedule_days'), ('meters', 'meter_days')] %}
        select
            '{{ table }}' as input_table,
            unit,
            delivery_date,
            source_file,
            source_row,
            row_count
        from {{ ref(days) }}
        union all
    {% endfor %}
    select
        'telemetry' as input_table,
        telemetry.unit,
        calendar.delivery_date,
        telemetry.source_file,
        min(telemetry.source_row) as source_row,
        sum(telemetry.sample_count) as row_count
    from {{ source('inputs', 'telemetry_quarters') }} as telemetry
    inner join {{ ref('calendar') }} as calendar on telemetry.start_utc = calendar.start_utc
    group by all
    union all
    select
        'unavailability' as input_table,
        spans.unit,
        min(calendar.delivery_date) as delivery_date,
        spans.source_file,
        spans.source_row,
        1 as row_count
    from {{ source('inputs', 'unavailability') }} as spans
    inner join {{ ref('calendar') }} as calendar
        on spans.from_time < calendar.start_utc + interval 15 minute and spans.to_time > calendar.start_utc
    where calendar.in_month
    group by all
),

unused as (
    select
        dated.input_table,
        dated.unit,
        cast(sum(dated.row_count) as bigint) as row_count,
        min(dated.delivery_date) as first_day,
        min(struct_pack(source_file := dated.source_file, source_row := dated.source_row)) as first_row
    from dated
    cross join {{ source('stages', 'run_settings') }} as settings
    anti join {{ ref('unit_days') }} as units on dated.unit = units.unit and dated.delivery_date = units.delivery_date
    anti join {{ ref('unit_days') }} as zones
        on dated.input_table = 'other_energy' and dated.unit = zones.zone and dated.delivery_date = zones.delivery_date
    anti join {{ source('reading', 'sources') }} as files
        on dated.source_file = files.source_file and {{ is_whole_system_format('files.format') }}
    where dated.delivery_date between settings.first_day and settings.last_day
    group by all
),

known_codes as (
    select unnest([unit, zone]) as code from {{ source('inputs', 'units') }}
)

select
    unused.*,
    case
        when unused.unit in (select units.unit from {{ source('inputs', 'units') }} as units)
            then {{ message('the dates of its rows in the units table leave those days out') }}
        when unused.unit = min(known_codes.code)
            then {{ message('it is the code of a zone, and those rows must name a unit in force') }}
        when min(known_codes.code) is null then {{ message('the units table has no unit or zone of that code') }}
        else {{ message(
            'the units table has no unit or zone of that code, though it has {code}, which differs only in its capitals',
            code='min(known_codes.code)'
        ) }}
    end as cause
from unused
left join known_codes on upper(unused.unit) = upper(known_codes.code)
group by unused.input_table, unused.unit, unused.row_count, unused.first_day, unused.first_row

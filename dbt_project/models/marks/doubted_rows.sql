-- One row per finding that doubts a file or a row of one, and per input, unit and time that it thereby doubts.
-- An input is a table, or one kind of its rows, such as `other_energy.rr`.

with findings as (
    select * from {{ ref('marking_findings') }}
),

input_rows as not materialized (
    {% for table, kind in priced_inputs().items() %}
        select
            concat_ws('.', '{{ table }}', {{ kind or 'null' }}) as input,
            columns('^(unit|date|period|minutes|source_file|source_row)$')
        from {{ source('inputs', table) }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
),

-- A row of a wide sheet holds many days or periods.
of_rows as (
    select
        findings.assumption_id,
        findings.doubts,
        input_rows.input,
        input_rows.unit,
        input_rows.date as delivery_date,
        if(findings.during = 'period', input_rows.period, null) as period,
        input_rows.minutes
    from input_rows
    inner join findings on input_rows.source_file = findings.source_file and input_rows.source_row = findings.source_row
    where
        findings.whose = 'row' and (input_rows.date = findings.delivery_date) is not false
        and (findings.during != 'period' or input_rows.period = findings.period)
),

files as (
    select distinct
        input_rows.source_file,
        input_rows.input,
        input_rows.unit,
        input_rows.date
    from input_rows
    semi join findings on input_rows.source_file = findings.source_file and findings.whose in ('file', 'table')
),

of_files as (
    select
        findings.assumption_id,
        findings.doubts,
        files.input,
        if(findings.whose = 'file', files.unit, findings.unit) as unit,
        files.date as delivery_date
    from files
    inner join findings on files.source_file = findings.source_file
    where
        findings.whose in ('file', 'table')
        and if(findings.during = 'onwards', files.date >= findings.delivery_date, files.date = findings.delivery_date)
        is not false
),

doubted as (
    select * from of_rows
    union all by name
    select * from of_files
)

select distinct * exclude (doubts)
from doubted
where doubts is null or list_contains(doubts, split_part(input, '.', 1))

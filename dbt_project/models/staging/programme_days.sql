-- One row per programme and day for which the inputs hold it. See the macro has_programme for what that tells.

with whole_system_files as (
    select source_file from {{ source('reading', 'sources') }}
    where {{ is_whole_system_format('format') }}
),

files as (
    select distinct
        programme,
        delivery_date,
        source_file
    from {{ ref('schedule_days') }}
)

select
    files.programme,
    files.delivery_date,
    bool_or(settings.scope = 'system' or whole_system_files.source_file is not null) as is_whole_system
from files
cross join {{ source('stages', 'run_settings') }} as settings
left join whole_system_files on files.source_file = whole_system_files.source_file
group by files.programme, files.delivery_date

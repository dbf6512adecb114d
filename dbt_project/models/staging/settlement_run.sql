-- One row: the run of Red Eléctrica that the month reproduces, and how that run measures demand (P.O. 14.1 §6).
-- It is the latest run of the zips that hold rows of the month, else the setting. With neither, it is null.
{{ config(tags=['stored']) }}

{% set tables = [
    'balancing_prices', 'system_balance', 'shared_costs', 'demand_balance', 'loss_coefficients', 'operator_meters'
] %}

with named as (
    {% for table in tables %}
        select distinct
            source_file,
            upper(regexp_extract(source_file, '(?i)(?:^|[^a-z0-9])([ac][1-9])_[^/]*_20[0-9]{6}[^/]*$', 1)) as run
        from {{ source('inputs', table) }}
        union all
    {% endfor %}
    select distinct
        source_file,
        settlement_run as run
    from {{ source('inputs', 'statement') }}
),

zips as (
    -- Reversed, the names sort in the order of the runs: A1, C1, A2, C2.
    select arg_max(named.run, reverse(named.run)) as run
    from named
    semi join {{ source('reading', 'sources') }} as files
        on named.source_file = files.source_file and files.format like 'REE %'
    where named.run != ''
),

chosen as (
    select
        coalesce(zips.run, settings.settlement_run) as run_name,
        cast(run_name[2:] as integer) as run_number
    from {{ source('stages', 'run_settings') }} as settings
    cross join zips
)

select
    run_name as settlement_run,
    case
        when run_number < 3 then 'estimate'
        when run_number = 3 then 'meter_unless_short'
        else 'meter'
    end as demand_basis
from chosen

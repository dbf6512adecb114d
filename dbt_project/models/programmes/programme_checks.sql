-- One row per period that breaks a check of programmes, with its size and that energy's worth at PMD; or in which
-- the check cannot be made. `missing` then lists the inputs that would tell. `detail` is a message.

with breaks as (
    select * from {{ ref('chain_checks') }}
    union all by name
    select * from {{ ref('limit_breaks') }}
    union all by name
    select * from {{ ref('nomination_breaks') }}
    union all by name
    select * from {{ ref('testing_breaks') }}
    union all by name
    select * from {{ ref('response_breaks') }}
),

periods as (
    select
        start_utc,
        15 as minutes,
        start_local,
        delivery_date,
        quarter as period,
        pmd_eur_mwh
    from {{ ref('quarter_prices') }}
    union all
    select
        hour_start_utc as start_utc,
        60 as minutes,
        min(start_local) as start_local,
        min(delivery_date) as delivery_date,
        max(quarter) // 4 as period,
        0.25 * {{ if_all_known('sum', 'pmd_eur_mwh') }} as pmd_eur_mwh
    from {{ ref('quarter_prices') }}
    group by hour_start_utc
)

select
    breaks.check_id,
    breaks.unit,
    breaks.programme,
    periods.delivery_date,
    cast(periods.period as integer) as period,
    breaks.minutes,
    breaks.start_utc,
    periods.start_local,
    cast(breaks.size_mwh as decimal(18, 3)) as size_mwh,
    {{ amount_eur('breaks.size_mwh', 'periods.pmd_eur_mwh') }} as worth_eur,
    breaks.detail,
    breaks.source_file,
    breaks.source_row,
    breaks.missing
from breaks
inner join periods on breaks.start_utc = periods.start_utc and breaks.minutes = periods.minutes

-- One row per finding about the run as a whole: gaps, checks not made, rows not used and texts not held.
{{ config(tags=['findings']) }}

with gaps as (
    select
        gap,
        unit,
        delivery_date,
        period,
        component,
        quantity,
        evidence[1] as cause
    from {{ ref('priced_lines') }}
    where gap is not null
),

unchecked as (
    select
        unit,
        item,
        missing,
        reference,
        count(*) as check_count,
        min(delivery_date) as first_day,
        {{ if_all_known('sum', 'at_stake_eur') }} as at_stake_eur
    from {{ ref('checks_not_made') }}
    group by all
)

select {{ finding(
    'error', 'gap', "concat('A ', component, ' line has no price: ', gap)",
    'unit', 'delivery_date', 'period', 'cause.source_file', 'cause.source_row', quantity='quantity'
) }}
from gaps
union all
-- One unknown cost leaves every share of it without an amount, so those are counted and not listed.
select {{ finding(
    'error', 'gap', "concat(count(*), ' ', component, if(count(*) = 1, ' line has', ' lines have'), ' no amount: ', gap)",
    delivery_date='min(delivery_date)'
) }}
from {{ ref('ledger') }}
where gap is not null and component not in (select gaps.component from gaps)
group by component, gap
union all
select {{ finding(
    'warning', 'check_not_made',
    "concat(check_count, ' ', item, if(check_count = 1, '', 's'), ' could not be made, for want of the ', missing)",
    'unit', 'first_day', reference='reference', quantity='check_count', amount='at_stake_eur'
) }}
from unchecked
union all
select {{ finding(
    'warning', 'unit_unknown',
    "concat(row_count, if(row_count = 1, ' row of ', ' rows of '), input_table, ' under the code ', unit, if(row_count = 1, ' is', ' are'), ' not used: ', cause)",
    'unit', 'first_day', source_file='first_row.source_file', source_row='first_row.source_row'
) }}
from {{ ref('unused_rows') }}
union all
select {{ finding('info', 'text_not_held', "string_agg(texts.note, ' ' order by texts.valid_from)") }}
from {{ ref('missing_texts') }} as texts
cross join {{ source('stages', 'run_settings') }} as settings
where
    coalesce(texts.valid_from, settings.first_day) <= settings.last_day
    and coalesce(texts.valid_to, settings.last_day) >= settings.first_day
having count(*) > 0

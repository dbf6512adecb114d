-- One row per finding about the run as a whole: gaps, checks not made, rows not used and texts not held.
{{ config(tags=['findings']) }}

with gaps as (
    select
        gap,
        gap_es,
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
        -- A programme or a column is called by its own name.
        case
            when missing in ('PDBF', 'PDVP', 'PHFC', 'max_mw') then {{ message('{name}', name='missing') }}
            when missing like 'rule for code %' then {{ message('rule for code {code}', code='missing[15:]') }}
            else {{ worded('missing') }}
        end as missing_input,
        reference,
        count(*) as check_count,
        min(delivery_date) as first_day,
        {{ if_all_known('sum', 'at_stake_eur') }} as at_stake_eur
    from {{ ref('checks_not_made') }}
    group by all
)

select {{ finding(
    'error', 'gap',
    message('A line of {component} has no price: {gap}.', component='component', gap=in_both('gap', 'gap_es')),
    'unit', 'delivery_date', 'period', 'cause.source_file', 'cause.source_row', quantity='quantity'
) }}
from gaps
union all
-- One unknown cost leaves every share of it without an amount, so those are counted and not listed.
select {{ finding(
    'error', 'gap',
    plural(
        '{count:,} line of {component} has no amount: {gap}.', '{count:,} lines of {component} have no amount: {gap}.',
        count='count(*)', component='component', gap=in_both('gap', 'min(gap_es)')
    ),
    delivery_date='min(delivery_date)'
) }}
from {{ ref('ledger') }}
where gap is not null and component not in (select gaps.component from gaps)
group by component, gap
union all
select {{ finding(
    'warning', 'check_not_made',
    plural(
        '{count:,} {item} could not be made, for want of the {missing}.',
        '{count:,} {items} could not be made, for want of the {missing}.',
        count='check_count', item=worded('item'), items=worded("item || 's'"),
        missing='missing_input'
    ),
    'unit', 'first_day', reference='reference', quantity='check_count', amount='at_stake_eur'
) }}
from unchecked
union all
select {{ finding(
    'warning', 'unit_unknown',
    plural(
        '{count:,} row of {table} under the code {unit} is not used: {cause}.',
        '{count:,} rows of {table} under the code {unit} are not used: {cause}.',
        count='row_count', table='input_table', unit='unit', cause='cause'
    ),
    'unit', 'first_day', source_file='first_row.source_file', source_row='first_row.source_row'
) }}
from {{ ref('unused_rows') }}
union all
select {{ finding('info', 'text_not_held', in_both(
    "string_agg(texts.note, ' ' order by texts.valid_from)", "string_agg(texts.note_es, ' ' order by texts.valid_from)"
)) }}
from {{ ref('missing_texts') }} as texts
cross join {{ source('stages', 'run_settings') }} as settings
where
    coalesce(texts.valid_from, settings.first_day) <= settings.last_day
    and coalesce(texts.valid_to, settings.last_day) >= settings.first_day
having count(*) > 0

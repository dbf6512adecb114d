-- One row per priced item of the month. Positive amounts are paid to the unit.
{{ config(materialized='view', tags=['stored']) }}

with lines as (
    select * from {{ ref('priced_lines') }}
    union all by name
    select * from ({{ traced('shares') }})
)

select
    settings.month || '-' || left(md5(concat_ws(
        '|', lines.component, lines.unit, epoch_ms(lines.start_utc), lines.minutes, lines.item
    )), 16) as line_id,
    settings.month,
    calendar.delivery_date,
    if(lines.minutes = 60, calendar.hour, calendar.quarter) as period,
    lines.minutes,
    lines.start_utc,
    calendar.start_local,
    lines.service,
    lines.component,
    lines.code,
    lines.unit,
    lines.participant,
    lines.brp,
    lines.direction,
    lines.block,
    lines.quantity,
    lines.quantity_unit,
    lines.price,
    lines.price_source,
    lines.amount_eur,
    calendar.edition || '.' || lines.rule as rule_id,
    lines.gap,
    lines.terms,
    lines.evidence,
    lines.assumptions,
    lines.readings,
    lines.gap_es
from lines
inner join {{ ref('calendar') }} as calendar on lines.start_utc = calendar.start_utc
cross join {{ source('stages', 'run_settings') }} as settings

{# A part of the ledger, from the rule models that give it. #}

{# Lines that have a quantity and a price. The one place where those become an amount. #}
{% macro priced_ledger(models) -%}
{%- set priced -%}
select
    lines.* exclude (participant, brp, price, gap, gap_es),
    coalesce(lines.participant, units.participant) as owner,
    coalesce(lines.brp, units.brp) as brp,
    -- A unit's kind decides its KBO and its delivery checks, so nothing of an unknown unit is final.
    if(owner is null or lines.quantity is null, null, lines.price) as known_price,
    if(owner is null, concat('no row of the units table holds for ', lines.unit), lines.gap) as gap,
    if(owner is null, concat('ninguna fila de la tabla de unidades es válida para ', lines.unit), lines.gap_es) as gap_es
from {{ marked(dated(traced(models, 'price'))) }} as lines
left join {{ ref('unit_days') }} as units on lines.unit = units.unit and lines.delivery_date = units.delivery_date
{%- endset -%}
{{ ledger_columns(priced, 'owner', 'known_price', amount_eur('quantity', 'known_price')) }}
{%- endmacro %}

{# Lines that are shares of a cost. They have an amount, and no price. #}
{% macro shared_ledger(models) -%}
{{ ledger_columns(marked(dated(traced(models, 'amount_eur'))), 'participant', 'cast(null as decimal(18, 2))', 'amount_eur') }}
{%- endmacro %}

{% macro dated(lines) -%}
(
    select
        lines.*,
        calendar.delivery_date,
        if(lines.minutes = 60, calendar.hour, calendar.quarter) as period,
        calendar.start_local,
        calendar.edition
    from ({{ lines }}) as lines
    inner join {{ ref('calendar') }} as calendar on lines.start_utc = calendar.start_utc
)
{%- endmacro %}

{% macro ledger_columns(lines, participant, price, amount) -%}
select
    settings.month || '-' || left(md5(concat_ws('|', component, unit, epoch_ms(start_utc), minutes, item)), 16)
        as line_id,
    settings.month,
    delivery_date,
    period,
    minutes,
    start_utc,
    start_local,
    service,
    component,
    code,
    unit,
    {{ participant }} as participant,
    brp,
    direction,
    block,
    quantity,
    quantity_unit,
    {{ price }} as price,
    price_source,
    {{ amount }} as amount_eur,
    edition || '.' || rule as rule_id,
    gap,
    terms,
    evidence,
    assumptions,
    readings,
    gap_es,
    item,
    process
from ({{ lines }}) as lines
cross join (select month from {{ source('stages', 'run_settings') }}) as settings
{%- endmacro %}

-- Findings on the price of redispatched energy: default or short offers, published prices that differ, odd codes.
{{ config(tags=['findings']) }}
{% set price_law = cited('redispatch_price_section') %}
{% set default_law = "'P.O. 3.2 §4.7 (§3.3.3 in 2013)'" %}
{% set first_file, first_row = 'arg_min(source_file, row_id)', 'arg_min(source_row, row_id)' %}

with fallbacks as (
    select
        columns('^(row_id|unit|code|delivery_date|period|source_file|source_row|fallback)$'),
        sum(remainder_mwh) as quantity
    from {{ ref('redispatch_remainders') }}
    where fallback is not null
    group by all
),

-- A published price holds the KBO and the extra turbines. The law books the KBO of UPLMER as a redispatch of its own.
row_values as (
    select columns('^(row_id|energy_mwh|value_eur|is_at_published_price)$')
    from {{ ref('priced_periods') }}
    where published_price is not null
    {% for model in ['kbo_lines', 'extra_turbine_lines'] %}
        union all by name
        select
            row_id,
            cast(quantity as decimal(38, 3)) * price as value_eur
        from {{ ref(model) }}
        where code != 'UPLMER'
    {% endfor %}
),

-- Rows that share one published price are compared with it together.
compared as (
    select
        unit,
        code,
        delivery_date,
        published_price,
        min(period) as period,
        min(coalesce(price_file, source_file)) as source_file,
        min(coalesce(price_row, source_row)) as source_row,
        sum(row_values.energy_mwh) as row_mwh,
        {{ divide_round(if_all_known('sum', 'value_eur'), 'row_mwh') }} as computed_price
    from {{ ref('redispatch_rows') }}
    inner join row_values using (row_id)
    group by
        unit, code, delivery_date, published_price, price_file, price_row, price_start_utc,
        if(price_file is null, row_id, null)
    having not bool_or(is_at_published_price)
),

default_blocks as (
    select offers.* from {{ source('stages', 'judged_constraint_offers') }} as offers
    semi join {{ ref('redispatch_periods') }} as periods
        on
            offers.unit = periods.unit and offers.direction = periods.direction
            and offers.process = periods.offer_process
            and offers.start_utc = periods.offer_start_utc and offers.minutes = periods.offer_minutes
    where offers.default_offer and offers.status = 'valid'
)

select {{ finding(
    'info', 'default_offer_used',
    message(
        'The inputs hold no other valid {direction} offer for this period, so the default offer prices the redispatch.',
        direction=worded('direction')
    ),
    'unit', 'date', 'period', 'arg_min(source_file, block)', 'arg_min(source_row, block)', default_law
) }}
from default_blocks
group by unit, process, direction, date, period, minutes
union all
select distinct {{ finding(
    'info', 'default_complex_offer_used',
    message('The inputs hold no other complex offer for this day, so the default offer stands.'),
    'unit', 'delivery_date', 'null', 'complex_file', 'complex_row', default_law
) }}
from {{ ref('complex_days') }}
where default_offer and in_month
union all
select {{ finding(
    'warning', 'redispatch_beyond_offer',
    message(
        '{energy} MWh of {code} lie beyond the last block of the offer, so they take the exceptional (MER) price. Check that the offer has all its blocks.',
        energy='abs(quantity)', code='code'
    ),
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', price_law, 'quantity'
) }}
from fallbacks
where fallback = 'offer exhausted'
union all
select {{ finding(
    'warning', 'redispatch_on_rejected_offer',
    message(
        'The offer for {energy} MWh of {code} was rejected, so they are priced as if the unit had sent none.',
        energy='abs(quantity)', code='code'
    ),
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', price_law, 'quantity'
) }}
from fallbacks
where fallback = 'offer rejected'
union all
select {{ finding(
    'warning', 'published_price_differs',
    message(
        '{code} was published at {published} EUR/MWh; the rules give {computed}.',
        code='code', published='published_price', computed='computed_price'
    ),
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', price_law, 'row_mwh',
    amount_eur('row_mwh', 'computed_price - published_price')
) }}
from compared
where computed_price != published_price
union all
select {{ finding(
    'info', 'code_not_settled',
    plural(
        '{count:,} row of {code} is not technical-constraint redispatch, and is not settled here.',
        '{count:,} rows of {code} are not technical-constraint redispatch, and are not settled here.',
        count='count(*)', code='code'
    ),
    source_file=first_file, source_row=first_row, quantity='sum(energy_mwh)'
) }}
from {{ ref('redispatch_rows') }}
where method = 'unsettled'
group by code
union all
select {{ finding(
    'warning', 'code_unknown',
    plural(
        '{count:,} row has the code {code}, for which edition {edition} has no rule. Only a published price can settle it{unchecked}.',
        '{count:,} rows have the code {code}, for which edition {edition} has no rule. Only a published price can settle them{unchecked}.',
        count='count(*)', code='code', edition='edition',
        unchecked=only_if("process = 'other'", message(', and their delivery cannot be checked'))
    ),
    source_file=first_file, source_row=first_row, quantity='sum(energy_mwh)'
) }}
from {{ ref('redispatch_rows') }}
where method = 'published'
group by code, edition, process
union all
select {{ finding(
    'warning', 'complex_offer_not_applicable',
    message('The rows are marked complex, but a complex offer applies only to a unit with no PDBF after the first three hours. This unit has one, so its offer blocks price the rows.'),
    'unit', 'delivery_date', 'min(period)', first_file, first_row,
    cited('complex_offer_section')
) }}
from {{ ref('redispatch_periods') }}
where calculation = 'complex' and code = 'UPOPVPV' and method = 'offer' and has_complex_price
group by unit, delivery_date

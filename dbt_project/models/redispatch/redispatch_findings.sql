-- One row per finding about redispatch: offers that fell short, published prices that differ, starts revised.
{{ config(materialized='view', tags=['findings']) }}

with redispatches as (
    select * from {{ ref('redispatch_rows') }}
),

lines as (
    select
        row_id,
        fallback,
        price_source,
        quantity,
        price,
        quantity as energy_mwh
    from {{ ref('redispatch_lines') }}
    union all by name
    select
        row_id,
        quantity,
        price,
        price_source
    from {{ ref('surcharge_lines') }}
    -- The law books the KBO of a UPLMER row as a redispatch of its own, with its own price.
    where code != 'UPLMER'
),

fallbacks as (
    select
        redispatches.*,
        uncovered.fallback,
        uncovered.quantity
    from (
        select
            row_id,
            fallback,
            sum(quantity) as quantity
        from lines
        where fallback is not null
        group by all
    ) as uncovered
    inner join redispatches on uncovered.row_id = redispatches.row_id
),

-- Rows that share one published price are compared with it together.
compared as (
    select
        redispatches.unit,
        redispatches.code,
        redispatches.delivery_date,
        redispatches.published_price,
        min(redispatches.period) as period,
        coalesce(min(redispatches.price_file), min(redispatches.source_file)) as source_file,
        coalesce(min(redispatches.price_row), min(redispatches.source_row)) as source_row,
        sum(lines.energy_mwh) as row_mwh,
        {{ if_all_known('sum', 'cast(lines.quantity as decimal(38, 3)) * lines.price') }} as computed_eur,
        {{ divide_round('computed_eur', 'row_mwh') }} as computed_price
    from redispatches
    inner join lines on redispatches.row_id = lines.row_id
    where redispatches.published_price is not null
    group by
        redispatches.unit, redispatches.code, redispatches.delivery_date, redispatches.published_price,
        redispatches.price_file, redispatches.price_row, redispatches.price_start_utc,
        if(redispatches.price_file is null, redispatches.row_id, null)
    having bool_and(lines.price_source != 'published')
),

starts as (
    select
        starts.*,
        calendar.hour,
        held.programme is null and calendar.hour <= coefficients.hot_start_hours
        and starts.scheduled_as = 'cold' as lacks_day_before
    from {{ ref('starts') }} as starts
    inner join {{ ref('calendar') }} as calendar on starts.start_utc = calendar.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on starts.delivery_date = coefficients.delivery_date
    left join
        {{ ref('programme_days') }} as held
        on starts.delivery_date - 1 = held.delivery_date and held.programme = 'PHFC'
    where starts.series = 'A'
)

select {{ finding(
    'warning', 'redispatch_beyond_offer',
    "concat(abs(quantity), ' MWh of ', code, ' lie beyond the last valid block, and are priced as MER')",
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', "'P.O. 3.2 Annex I.1'", 'quantity'
) }}
from fallbacks
where fallback = 'offer exhausted'
union all
select {{ finding(
    'warning', 'redispatch_on_rejected_offer',
    "concat('The offer for ', abs(quantity), ' MWh of ', code, ' was rejected, so they are priced as if there were none')",
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', "'P.O. 3.2 Annex I.1'", 'quantity'
) }}
from fallbacks
where fallback = 'offer rejected'
union all
select {{ finding(
    'warning', 'published_price_differs',
    "concat(code, ' was published at ', published_price, ' EUR/MWh; the rules give ', computed_price)",
    'unit', 'delivery_date', 'period', 'source_file', 'source_row', "'P.O. 3.2 Annex I.1'", 'row_mwh',
    amount_eur('row_mwh', 'computed_price - published_price')
) }}
from compared
where computed_price != published_price
union all
select {{ finding(
    'info', 'code_not_settled',
    "concat(count(*), ' rows of ', code, ' are not technical-constraint redispatch, and are not settled here')",
    source_file='arg_min(source_file, row_id)', source_row='arg_min(source_row, row_id)', quantity='sum(energy_mwh)'
) }}
from redispatches
where method = 'unsettled'
group by code
union all
select {{ finding(
    'warning', 'code_unknown',
    "concat(count(*), ' rows of ', code, ' have no rule in edition ', edition, ': only a published price can settle them')",
    source_file='arg_min(source_file, row_id)', source_row='arg_min(source_row, row_id)', quantity='sum(energy_mwh)'
) }}
from redispatches
where method = 'published'
group by code, edition
union all
select {{ finding(
    'warning', 'complex_offer_not_applicable',
    "'The rows are marked complex, but the PDBF is not zero after the opening hours, so offer blocks price them'",
    'unit', 'delivery_date', 'min(period)', 'arg_min(source_file, row_id)', 'arg_min(source_row, row_id)', "'P.O. 3.2 §4.5'"
) }}
from {{ ref('redispatch_periods') }}
where calculation = 'complex' and code = 'UPOPVPV' and method = 'offer' and edition != '2024'
group by unit, delivery_date
union all
select {{ finding(
    'warning', 'start_revised',
    "concat('A ', scheduled_as, ' start was scheduled; by the measures it was ', paid_as)",
    'unit', 'delivery_date', 'hour', reference="'P.O. 3.2 Annex I.2'", amount='paid_eur - scheduled_eur'
) }}
from starts
where paid_as != scheduled_as
union all
select {{ finding(
    'warning', 'start_lacks_day_before',
    "'The PHFC of the day before is missing, so the unit is taken as idle on it and this start as cold'",
    'unit', 'delivery_date', 'hour', reference="'P.O. 3.2 §4.5'", amount='paid_eur'
) }}
from starts
where lacks_day_before and paid_as != 'not made'
union all
select {{ finding(
    'warning', 'complex_price_without_programme',
    "'The day has a PHFC, but none for this unit, which makes its complex price zero. Check that the PHFC is complete'",
    'hours.unit', 'hours.delivery_date', reference="'P.O. 3.2 Annex I.1.1.1.a'", quantity='sum(hours.redispatched_mwh)'
) }}
from {{ ref('complex_hours') }} as hours
semi join {{ ref('complex_prices') }} as prices
    on
        hours.unit = prices.unit and hours.delivery_date = prices.delivery_date
        and hours.process = prices.process and prices.branch = 'complex_b'
where hours.is_on_day
group by hours.unit, hours.delivery_date
having bool_and(hours.phfc_mwh = 0)
union all
select {{ finding(
    'warning', 'start_beside_published_price',
    "'A start is paid on top of a published price. If that price holds the start already, it counts twice'",
    'shares.unit', 'prices.delivery_date', reference="'P.O. 14.4 §20.1, §21.1'", amount='sum(shares.price)'
) }}
from {{ ref('start_up_lines') }} as shares
inner join {{ ref('quarter_prices') }} as prices on shares.start_utc = prices.start_utc
semi join {{ ref('redispatch_lines') }} as energy
    on
        shares.unit = energy.unit and shares.start_utc = energy.start_utc and shares.code = energy.code
        and energy.price_source = 'published' and energy.price is not null
where shares.price is not null
group by shares.unit, prices.delivery_date
union all
select {{ finding(
    'warning', 'turbine_start_without_energy', "'The row has an extra turbine start but no energy, so it is not settled'",
    'rows_in.unit', 'rows_in.date', 'rows_in.period', 'rows_in.source_file', 'rows_in.source_row',
    "'P.O. 3.2 Annex I.1.2.a'"
) }}
from {{ source('inputs', 'redispatches') }} as rows_in
inner join {{ ref('calendar') }} as calendar on rows_in.start_utc = calendar.start_utc
where calendar.in_month and rows_in.energy_mwh = 0 and rows_in.extra_turbine_starts > 0

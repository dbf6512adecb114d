-- Findings on starts and complex prices: starts that the measures revised, and those that rest on thin inputs.
{{ config(tags=['findings']) }}

with starts as (
    select
        starts.*,
        calendar.hour,
        calendar.start_section
    from {{ ref('starts') }} as starts
    inner join {{ ref('calendar') }} as calendar on starts.start_utc = calendar.start_utc
    where starts.series = 'A'
)

select {{ finding(
    'warning', 'start_revised',
    message(
        'A {kind} was scheduled, but the measures show that {outcome}.',
        kind=either("scheduled_as = 'cold'", message('cold start'), message('hot start')),
        outcome=either(
            "paid_as = 'hot'",
            message('the unit had produced in the five hours before its ramp, so it is paid as a hot start'),
            either(
                'ramp_start_utc is null', message('the unit produced nothing, so no start is paid'),
                message('the unit had not stopped, so no start is paid')
            )
        )
    ),
    'unit', 'delivery_date', 'hour', reference='start_section', amount='paid_eur - scheduled_eur'
) }}
from starts
where paid_as not in (scheduled_as, 'paid last month')
union all
select {{ finding(
    'warning', 'start_lacks_day_before',
    message('The PHFC of the day before is missing, so the unit is taken as idle on that day and this start as cold. Add that PHFC to confirm it.'),
    'unit', 'delivery_date', 'hour', reference='start_section', amount='paid_eur'
) }}
from starts
where lacks_day_before and is_paid
union all
select {{ finding(
    'warning', 'complex_price_without_programme',
    message('The day has a PHFC, but none for this unit, which makes its complex price zero. Check that the PHFC is complete.'),
    'unit', 'delivery_date', reference="'P.O. 3.2 Annex I.1.1.1.a'", quantity='day_energy_mwh'
) }}
from {{ ref('complex_prices') }}
where branch = 'complex_b' and phfc_hours = 0 and has_base_programme
union all
select {{ finding(
    'warning', 'start_beside_published_price',
    message('A start is paid on top of a published price. If that price holds the start already, it counts twice. Add the offer blocks to settle it.'),
    'unit', 'delivery_date', reference="'P.O. 14.4 §20.1 and §21.1'", amount='sum(price)'
) }}
from {{ ref('start_up_lines') }}
where is_at_published_price and price is not null
group by unit, delivery_date
union all
select {{ finding(
    'warning', 'turbine_start_without_energy',
    message('The row has an extra turbine but no energy, so the turbine is not paid. Put it on a row that has energy.'),
    'given.unit', 'given.date', 'given.period', 'given.source_file', 'given.source_row',
    'calendar.turbine_section'
) }}
from {{ source('inputs', 'redispatches') }} as given
inner join {{ ref('calendar') }} as calendar on given.start_utc = calendar.start_utc
where calendar.in_month and given.energy_mwh = 0 and (given.extra_turbine_starts > 0 or given.extra_turbines > 0)

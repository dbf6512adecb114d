-- Every check of a redispatch or a start that the month calls for: what stopped it, and the most that it could cost.

with sections as (
    select columns('^start_utc$|_section$') from {{ ref('calendar') }}
)

select
    'constraints' as service,
    'redispatch_non_delivery' as component,
    'redispatch delivery' as item,
    concat_ws(' ', process, direction) as detail,
    case
        when process = 'phase_1' then if(direction = 'up', phase_1_up_section, phase_1_down_section)
        when process = 'real_time' then if(direction = 'up', real_time_up_section, real_time_down_section)
        else delivery_section
    end as reference,
    unit,
    start_utc,
    minutes,
    case
        when missing is not null then missing
        when shortfall_mwh != 0 and shortfall_price is null
            then if(pmd is null, 'day-ahead price', 'price of the redispatch')
    end as missing,
    if(shortfall_price is null, null, greatest(0, -{{ amount_eur('most_mwh', 'shortfall_price') }})) as at_stake_eur
from {{ ref('redispatch_checks') }}
inner join sections using (start_utc)
union all
select
    'constraints' as service,
    if(has_complex_price, 'redispatch', 'start_up') as component,
    'start' as item,
    process as detail,
    if(process = 'phase_1', phase_1_start_section, real_time_start_section) as reference,
    unit,
    start_utc,
    60 as minutes,
    if(lacks_measure, 'measure', null) as missing,
    paid_eur as at_stake_eur
from {{ ref('starts') }}
inner join sections using (start_utc)
inner join {{ ref('complex_days') }} using (unit, delivery_date, process)
where series = 'A' and paid_as != 'paid last month'

-- Every check of a redispatch or a start that the month calls for: what stopped it, and the most that it could cost.

select
    'constraints' as service,
    'redispatch_non_delivery' as component,
    'redispatch delivery' as item,
    case
        when edition != '2024' then 'P.O. 3.2 Annex I.2'
        when process = 'phase_1' then if(direction = 'up', 'P.O. 14.4 §20.6', 'P.O. 14.4 §20.7')
        when process = 'real_time' then if(direction = 'up', 'P.O. 14.4 §21.8', 'P.O. 14.4 §21.9')
        else 'P.O. 14.4 §20 and §21'
    end as reference,
    unit,
    start_utc,
    minutes,
    case
        when missing is not null then missing
        when shortfall_mwh != 0 and price is null then if(pmd is null, 'day-ahead price', 'price of the redispatch')
    end as missing,
    if(price is null, null, greatest(0, -{{ amount_eur('most_mwh', 'price') }})) as at_stake_eur
from {{ ref('redispatch_checks') }}
union all
select
    'constraints' as service,
    if(edition = '2024', 'start_up', 'redispatch') as component,
    'start' as item,
    case
        when edition != '2024' then 'P.O. 3.2 Annex I.2'
        else if(process = 'phase_1', 'P.O. 14.4 §20.1.1', 'P.O. 14.4 §21.1.1')
    end as reference,
    unit,
    start_utc,
    60 as minutes,
    if(lacks_measure, 'measure', null) as missing,
    paid_eur as at_stake_eur
from {{ ref('starts') }}
inner join {{ ref('complex_days') }} using (unit, delivery_date, process)
where series = 'A' and paid_as != 'paid last month'

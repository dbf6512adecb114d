-- One row per owner, period and component of its BRP's imbalance: what P.O. 14.4 §12, §17.4 and §18.3 would give it
-- if it were a BRP of its own. There are rows only under the setting `owners_stand_alone`.

with owners as (
    select
        brp,
        participant,
        start_utc,
        {{ to_kwh('sum(imbalance_mwh)') }} as imbalance_mwh
    from {{ ref('owner_imbalances') }}
    where {{ setting('owners_stand_alone') }}
    group by brp, participant, start_utc
)

select
    owners.brp,
    owners.participant,
    owners.start_utc,
    'imbalance' as component,
    case sign(owners.imbalance_mwh)
        when 1 then prices.up_price_eur_mwh
        when -1 then prices.down_price_eur_mwh
    end as price,
    if(owners.imbalance_mwh = 0, 0, {{ amount_eur('owners.imbalance_mwh', 'price') }}) as amount_eur
from owners
inner join {{ ref('calendar') }} as calendar on owners.start_utc = calendar.start_utc
semi join {{ ref('service_days') }} as days
    on days.service = 'imbalance' and calendar.delivery_date = days.delivery_date
left join {{ ref('imbalance_prices') }} as prices on owners.start_utc = prices.start_utc
union all
select
    owners.brp,
    owners.participant,
    owners.start_utc,
    rates.cost || '_cost' as component,
    null as price,
    if(owners.imbalance_mwh = 0, 0, -{{ cost_at_rate('abs(owners.imbalance_mwh)') }}) as amount_eur
from owners
inner join {{ ref('shared_rates') }} as rates on owners.start_utc = rates.start_utc
where rates.cost != 'adjustment' and rates.has_cost

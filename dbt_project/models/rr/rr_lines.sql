-- One row per RR activation and period, as a ledger line (P.O. 14.4 §5.1, §5.2).

select
    energy.*,
    codes.participant,
    codes.brp,
    case
        when energy.flow_control then 'rr.flow_control'
        when energy.row_price is not null then 'rr.own_price'
        else 'rr.marginal'
    end as rule,
    concat_ws('|', energy.direction, energy.flow_control) as item,
    energy.energy_mwh as quantity,
    energy.price_eur_mwh as price,
    if(energy.flow_control and energy.price_eur_mwh is distinct from energy.published_price, 'offer', 'published')
        as price_source
from {{ ref('rr_energy') }} as energy
inner join {{ ref('service_days') }} as days on days.service = 'rr' and energy.delivery_date = days.delivery_date
left join {{ ref('known_codes') }} as codes on energy.unit = codes.code and energy.delivery_date = codes.delivery_date

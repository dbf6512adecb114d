-- One row per RR activation and period, as a ledger line (P.O. 14.4 §5.1, §5.2).
-- `rr_energy` chooses the price, because the tertiary penalty needs it even where RR is not settled.

select
    case
        when flow_control then 'rr.flow_control'
        when row_price is not null then 'rr.own_price'
        else 'rr.marginal'
    end as rule,
    energy_mwh as quantity,
    price_eur_mwh as price,
    if(flow_control and price_eur_mwh is distinct from published_price, 'offer', 'published') as price_source,
    -- What the line keeps.
    concat_ws('|', direction, flow_control) as item,
    unit, participant, brp, start_utc, minutes, direction, part, assigned_mwh, row_price, published_price,
    source_file, source_row, price_file, price_row
from {{ ref('rr_energy') }} as energy
inner join {{ ref('service_days') }} as days on days.service = 'rr' and energy.delivery_date = days.delivery_date
left join {{ ref('known_codes') }} as codes on energy.unit = codes.code and energy.delivery_date = codes.delivery_date

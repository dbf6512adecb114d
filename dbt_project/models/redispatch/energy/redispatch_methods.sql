-- Whether a row takes offer blocks or the complex offer (P.O. 3.2 of 2022 §4.5 and §7.1; of 2013 §3.3.3 and §5.1).
-- `complex_unknown` means that the inputs cannot tell, or lack the complex offer.

select
    redispatch.* exclude (method),
    case
        when days.unit is null or not redispatch.has_complex_price or redispatch.calculation = 'simple'
            then redispatch.method
        when not days.has_offer then if(redispatch.calculation = 'complex', 'complex_unknown', 'offer')
        when not days.day_has_base_programme then 'complex_unknown'
        when redispatch.calculation = 'complex' and (redispatch.process = 'real_time' or days.is_idle) then 'complex'
        when not days.has_base_programme then 'complex_unknown'
        when days.is_idle then 'complex'
        else 'offer'
    end as method,
    days.base_programme,
    coalesce(days.has_offer, false) as has_complex_offer,
    -- The unit sends complex offers on other days, so the one that would have applied may just be missing.
    coalesce(not days.has_offer and days.is_idle, false)
    and (not redispatch.has_complex_price or redispatch.calculation is null) as may_lack_complex_offer
from {{ ref('coded_redispatches') }} as redispatch
left join {{ ref('complex_days') }} as days
    on
        redispatch.unit = days.unit and redispatch.delivery_date = days.delivery_date
        and redispatch.process = days.process and redispatch.code in ('UPOPVPV', 'UPOTROR')
where redispatch.method != 'unsettled'

-- Energy at a coefficient times a market price: the seed annex_prices, which is P.O. 3.2 Annex I.1.

select
    energy.*,
    coefficients.kmay,
    coefficients.kmin,
    previous.* exclude (clock_time, minutes),
    concat(
        energy.process, '.', annex.method,
        if(annex.coefficient is null, '', '_' || energy.direction), if(annex.pmd_sign = 'negative', '_negative', '')
    ) as rule,
    case annex.coefficient when 'kmay' then coefficients.kmay when 'kmin' then coefficients.kmin else 1 end as factor,
    case annex.base_price
        when 'pmd' then {{ to_cent(times('factor', 'energy.pmd')) }}
        when 'pmed' then {{ divide_round('factor * previous.pmed_sum', 'previous.pmed_count') }}
        when 'session' then energy.session_price
        when 'zero' then 0
    end as price
from {{ ref('redispatch_remainders') }} as energy
inner join {{ ref('annex_rows') }} as annex
    on
        energy.priced_as_code = annex.code and energy.delivery_date = annex.delivery_date
        and {{ holds_at_pmd('annex.pmd_sign', 'energy.pmd') }}
inner join {{ ref('day_coefficients') }} as coefficients on energy.delivery_date = coefficients.delivery_date
left join {{ ref('previous_month_prices') }} as previous
    on annex.base_price = 'pmed' and energy.clock_time = previous.clock_time and energy.minutes = previous.minutes
where energy.priced_by = 'annex' and annex.method not in ('offer', 'kbo')

-- Energy at a coefficient times a market price: the seed annex_prices, which is P.O. 3.2 Annex I.1.

select
    concat(
        process, '.', annex.method,
        if(annex.coefficient is null, '', '_' || direction), if(annex.pmd_sign = 'negative', '_negative', '')
    ) as rule,
    remainder_mwh as quantity,
    case annex.coefficient when 'kmay' then kmay when 'kmin' then kmin else 1 end as factor,
    case annex.base_price
        when 'pmd' then {{ to_cent(times('factor', 'pmd')) }}
        when 'pmed' then {{ divide_round('factor * pmed_sum', 'pmed_count') }}
        when 'session' then session_price
        when 'zero' then 0
    end as price,
    -- What the line keeps.
    row_key as item,
    unit, start_utc, energy.minutes, direction, energy.code, process, row_id, part, row_minutes, row_energy_mwh,
    kmay, kmin, pmd, session_price, fallback, offer_process,
    pmed_sum, pmed_count, pmed_evidence, previous_month, is_month_missing, missing_days,
    source_file, source_row, pmd_file, pmd_row, session_file, session_row
from {{ ref('redispatch_remainders') }} as energy
inner join {{ ref('annex_rows') }} as annex
    on
        energy.priced_as_code = annex.code and energy.delivery_date = annex.delivery_date
        and {{ holds_at_pmd('annex.pmd_sign', 'energy.pmd') }}
inner join {{ ref('day_coefficients') }} as coefficients on energy.delivery_date = coefficients.delivery_date
left join {{ ref('previous_month_prices') }} as previous
    on annex.base_price = 'pmed' and energy.clock_time = previous.clock_time and energy.minutes = previous.minutes
where energy.priced_by = 'annex' and annex.method not in ('offer', 'kbo')

-- What a pumping unit pays on top of its downward real-time price (P.O. 14.4 of 2015 §7.2.4; P.O. 3.2 Annex I).
-- A published price holds it already.

select
    'kbo' as rule,
    energy_mwh as quantity,
    {{ to_cent(times('kbo', 'pmd')) }} as price,
    -- What the line keeps.
    row_key as item,
    unit, start_utc, minutes, direction, periods.code, row_id, row_minutes, row_energy_mwh, kbo, pmd,
    source_file, source_row, pmd_file, pmd_row
from {{ ref('priced_periods') }} as periods
inner join {{ ref('annex_rows') }} as annex
    on
        periods.code = annex.code and periods.delivery_date = annex.delivery_date and periods.kind = annex.units
        and {{ holds_at_pmd('annex.pmd_sign', 'periods.pmd') }}
inner join {{ ref('day_coefficients') }} as coefficients on periods.delivery_date = coefficients.delivery_date
where annex.method = 'kbo' and not periods.is_at_published_price

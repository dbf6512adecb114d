-- The market programme that a real-time limit holds up is paid the complex price, less the intraday price that it
-- has earned already, for which PMD stands in (P.O. 14.4 of 2015 §7.1.2.2).

select
    'real_time.limited' as rule,
    limited_phfc_mwh as quantity,
    cast(complex_price - pmd as decimal(18, 2)) as price,
    'offer' as price_source,
    -- What the line keeps.
    'real_time' as item,
    'UPOTROR' as code,
    'up' as direction,
    unit, delivery_date, start_utc, minutes, given_limit_mwh, limit_mwh, complex_mwh, phfc_mwh, pmd,
    complex_price, coupled_hour_eur, energy_eur_mwh, starts_a_eur, starts_found, limited_hours, day_limited_mwh,
    is_price_assumed, has_base_programme, is_idle_day, lacks_limit, lacks_measure, lacks_day_before,
    may_be_last_months, may_be_next_months, complex_file, complex_row, looked_from_utc, day_start_utc, day_end_utc
from {{ ref('limited_periods') }}
inner join {{ ref('complex_prices') }} using (unit, delivery_date, process)
where limited_phfc_mwh != 0

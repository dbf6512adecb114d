-- Redispatched energy at the day's complex price (P.O. 14.4 of 2015 §4.1.1.2 and §7.1.2.2).
-- That price is the day's, and `complex_prices` has its formula.

select
    process || '.' || branch as rule,
    remainder_mwh as quantity,
    complex_price as price,
    'offer' as price_source,
    -- What the line keeps.
    row_key as item,
    unit, start_utc, minutes, direction, code, process, row_id, part, row_energy_mwh,
    coupled_hour_eur, energy_eur_mwh, starts_found, limited_hours, day_limited_mwh,
    cost_a_eur, starts_a_eur, redispatched_hours, day_energy_mwh,
    cost_b_eur, starts_b_eur, phfc_hours, day_phfc_mwh, market_income_eur,
    is_price_assumed, has_intraday_trade, has_base_programme, is_idle_day, lacks_limit, lacks_measure,
    lacks_day_before, may_be_last_months, may_be_next_months,
    source_file, source_row, complex_file, complex_row, looked_from_utc, day_start_utc, day_end_utc
from {{ ref('redispatch_remainders') }}
inner join {{ ref('complex_prices') }} using (unit, delivery_date, process)
where priced_by = 'complex_offer'

-- Energy at the price of the offer block that covers it (P.O. 3.2 Annex I.1; P.O. 14.4 §20 and §21).

select
    concat(process, '.', method, if(process = 'phase_1', '_' || direction, '')) as rule,
    if(direction = 'up', used_mwh, -used_mwh) as quantity,
    offer_price as price,
    'offer' as price_source,
    -- What the line keeps.
    concat_ws('|', row_key, block) as item,
    unit, start_utc, minutes, direction, code, block, process, row_id, part, row_minutes, row_energy_mwh,
    offer_price, offer_process, offer_minutes, block_mwh, used_before_mwh, may_lack_complex_offer,
    source_file, source_row, block_file, block_row,
    process = 'real_time' and offer_process = 'day_ahead' and not exists (
        select offers.unit from {{ source('stages', 'judged_constraint_offers') }} as offers
        where offers.process = 'real_time' and offers.default_offer is not true
    ) as lacks_real_time_offers
from {{ ref('block_uses') }}
inner join {{ ref('redispatch_periods') }} using (row_id, part)

-- Energy whose price the inputs cannot work out. It takes the published price, and without one is a gap.

select
    'published' as rule,
    remainder_mwh as quantity,
    published_price as price,
    'published' as price_source,
    -- What the line keeps.
    row_key as item,
    unit, start_utc, minutes, direction, code, process, row_id, part, row_minutes, row_energy_mwh,
    published_price, edition, method, base_programme, has_complex_offer,
    source_file, source_row, price_file, price_row
from {{ ref('redispatch_remainders') }}
where priced_by = 'published_price'

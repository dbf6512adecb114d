-- The unrounded value of each redispatch period's energy lines, which is null if one of them is a gap.

with lines as (
    {% for model in ['block_lines', 'annex_price_lines', 'published_price_lines', 'complex_price_lines'] %}
        select columns('^(row_id|part|quantity|price|rule|is_price_assumed|fallback)$') from {{ ref(model) }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
)

select
    row_id,
    part,
    {{ if_all_known('sum', 'cast(quantity as decimal(38, 3)) * price') }} as value_eur,
    bool_or(rule = 'published' and price is not null) as is_at_published_price,
    coalesce(bool_or(is_price_assumed), false) as is_complex_price_assumed,
    bool_or(fallback is not null) as is_off_offer
from lines
group by all

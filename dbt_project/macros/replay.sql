{# Shared by the models that compare a replay with the actual assignments. #}

{# A replayed block, as a difference quotes it. Structs compare field by field, so `merit_rank` orders them. #}
{% macro replayed_block(relation, merit_rank, price) -%}
struct_pack(
    merit_rank := cast({{ merit_rank }} as integer), offer_price := {{ price }}, reason := {{ relation }}.reason,
    source_file := {{ relation }}.source_file, source_row := {{ relation }}.source_row
)
{%- endmacro %}

{# Aggregates rows of replayed, merit_eur (how much better than the actual marginal the block's price is),
   has_more and replayed_block. #}
{% macro compared_quantities() -%}
    {{ if_all_known('sum', 'replayed') }} as replayed,
    coalesce(sum(replayed) filter (where merit_eur > 0), 0) as surely_due,
    coalesce(sum(replayed) filter (where merit_eur >= 0 or merit_eur is null), 0) as possibly_due,
    max(replayed_block) filter (where replayed > 0) as last_won,
    coalesce(min(replayed_block) filter (where has_more), max(replayed_block)) as first_lost
{%- endmacro %}

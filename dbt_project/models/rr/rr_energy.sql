-- One row per RR activation and period, at its price (P.O. 14.4 §5.1, §5.2). It has rows even when the service is
-- not settled, because the check of tertiary and RR delivery needs them.
{{ config(materialized='ephemeral') }}

select
    * replace (coalesce(flow_control, false) as flow_control),
    if(
        flow_control,
        {{ best_price('direction', 'row_price', 'published_price') }},
        coalesce(row_price, published_price)
    ) as price_eur_mwh
from ({{ priced_other_energy('rr', 'rr') }})
